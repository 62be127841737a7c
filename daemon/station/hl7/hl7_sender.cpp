#include "daemon/station/hl7/hl7_sender.hpp"

#include "daemon/service/bounded_queue.hpp"
#include "daemon/service/log.hpp"
#include "daemon/service/problem.hpp"
#include "daemon/station/hl7/mllp.hpp"
#include "hal/os/clock.hpp"

namespace bedwatch::station {
namespace {

/// Of each sort: ten minutes of 500 beds' vitals, in 5 MB.
constexpr std::size_t max_waiting_messages = 5000;
/// A message that the receiver will never take must not hold up those behind it.
constexpr int max_refusals = 3;
constexpr Seconds resend_after_s = 1;

}  // namespace

class Hl7Sender::Shared {
public:
    struct Lane {
        service::BoundedQueue<Hl7Message> waiting{max_waiting_messages};
        std::optional<Hl7Message> current;
        int refusals = 0;

        void add(Hl7Message message) {
            if (!waiting.push(std::move(message))) {
                service::log_warning("Too many HL7 messages are waiting: the oldest was dropped");
            }
        }

        bool has_work() {
            if (!current) {
                current = waiting.pop();
                refusals = 0;
            }
            return current.has_value();
        }
    };

    explicit Shared(config::Hl7Settings settings) : settings_(std::move(settings)) {}

    void run(const service::Control& control) {
        Seconds not_before = never;
        while (control.rest(resend_after_s)) {
            while (!control.stopping && hal::monotonic_now() >= not_before &&
                   (alarms.has_work() || vitals.has_work())) {
                if (!deliver(alarms.current ? alarms : vitals)) {
                    not_before = hal::monotonic_now() + resend_after_s;
                }
            }
        }
    }

    Lane alarms;
    Lane vitals;
    service::Problem problem;

private:
    Hl7Answer exchange(const Hl7Message& message) {
        if (!connection_) {
            connection_.emplace(settings_.host, settings_.port, settings_.ack_timeout_s);
        }
        const Seconds deadline = hal::monotonic_now() + settings_.ack_timeout_s;
        connection_->send(message.text, deadline);
        Hl7Answer answer = Hl7Answer::unrelated;
        while (answer == Hl7Answer::unrelated) {
            answer = read_acknowledgement(connection_->receive(deadline), message.control_id);
        }
        return answer;
    }

    /// False when the next try should wait.
    bool deliver(Lane& lane) {
        const bool reused = connection_.has_value();
        const std::string failure =
            "Cannot send HL7 to " + settings_.host + ":" + std::to_string(settings_.port) + ": ";
        try {
            if (exchange(*lane.current) == Hl7Answer::accepted) {
                lane.current.reset();
                problem.set("");
                return true;
            }
        } catch (const std::runtime_error& error) {
            connection_.reset();
            // Many receivers close an idle connection, which is no fault unless a new one fails too.
            if (!reused) {
                problem.set(failure + error.what());
            }
            return reused;
        }
        problem.set(failure + "the receiver refuses messages");
        if (++lane.refusals == max_refusals) {
            service::log_error("HL7 message {} was refused {} times and is dropped", lane.current->control_id,
                               max_refusals);
            lane.current.reset();
        }
        return false;
    }

    config::Hl7Settings settings_;
    std::optional<MllpConnection> connection_;
};

Hl7Sender::Hl7Sender(const config::Hl7Settings& settings)
    : shared_(std::make_shared<Shared>(settings)),
      worker_("hl7", [shared = shared_](const service::Control& control) { shared->run(control); }) {}

void Hl7Sender::send_alarm(Hl7Message message) {
    shared_->alarms.add(std::move(message));
    worker_.wake();
}

void Hl7Sender::send_vitals(Hl7Message message) {
    shared_->vitals.add(std::move(message));
    worker_.wake();
}

std::string Hl7Sender::problem() const { return shared_->problem.text(); }

}  // namespace bedwatch::station
