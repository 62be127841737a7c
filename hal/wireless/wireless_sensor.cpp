#include "hal/wireless/wireless_sensor.hpp"

#include <atomic>
#include <chrono>
#include <cmath>
#include <condition_variable>
#include <mutex>

#include "hal/os/clock.hpp"
#include "hal/wireless/frame_receiver.hpp"

namespace bedwatch::hal {
namespace {

/// Short beside the time that a frame waits for one that it has overtaken.
constexpr std::chrono::milliseconds longest_collect{50};

/// As long as the pipeline waits before it calls a channel faulty.
constexpr Seconds reported_silence_s = 3;

}  // namespace

struct FrameInbox::Shared {
    explicit Shared(const std::vector<Channel>& channels) : receiver(channels) {}

    std::mutex mutex;
    std::condition_variable arrived;
    FrameReceiver receiver;
    Seconds created = monotonic_now();
    Seconds last_frame = never;

    // The alarm loop reads these, and must not wait for the lock.
    std::atomic<bool> simulated = false;
    std::atomic<float> battery_percent = missing_sample;
    std::atomic<std::uint64_t> lost = 0;
};

FrameInbox::FrameInbox(const WirelessSettings& settings)
    : settings_(settings), shared_(std::make_unique<Shared>(settings.channels)) {}

FrameInbox::~FrameInbox() = default;

void FrameInbox::deliver(std::string_view payload) {
    const Seconds arrival = monotonic_now();
    Frame frame = decode_frame(payload);
    const bool simulated = frame.simulated;
    const std::lock_guard lock(shared_->mutex);
    shared_->receiver.receive(std::move(frame), arrival);
    shared_->last_frame = arrival;
    shared_->simulated = simulated;
    shared_->arrived.notify_one();
}

void FrameInbox::collect(SampleSink& sink) {
    std::unique_lock lock(shared_->mutex);
    std::vector<FrameReceiver::Ready> ready;
    shared_->arrived.wait_for(lock, longest_collect, [&] {
        ready = shared_->receiver.release(monotonic_now());
        return !ready.empty();
    });
    shared_->battery_percent = shared_->receiver.battery_percent(monotonic_now()).value_or(missing_sample);
    shared_->lost = shared_->receiver.lost();
    const Seconds silent_since = monotonic_now() - reported_silence_s;
    if (std::max(shared_->receiver.last_heard(), shared_->created) < silent_since) {
        const std::string topic = "samples/" + settings_.name;
        throw DeviceError(shared_->last_frame < silent_since
                              ? "no frames are coming on " + topic
                              : "the frames on " + topic + " are all repeated or late; restart the module");
    }
    lock.unlock();
    for (const FrameReceiver::Ready& block : ready) {
        sink.push({block.channel, block.start, static_cast<double>(block.run.rate_hz), block.run.samples});
    }
}

std::optional<float> FrameInbox::battery_percent() const {
    const float percent = shared_->battery_percent;
    return std::isnan(percent) ? std::nullopt : std::optional(percent);
}

std::uint64_t FrameInbox::lost() const { return shared_->lost; }

bool FrameInbox::simulated() const { return shared_->simulated; }

}  // namespace bedwatch::hal
