#include "pipeline/pipeline.hpp"

#include <stdexcept>

#include "pipeline/alarms/alarm_controller.hpp"
#include "pipeline/fusion/vitals_estimator.hpp"

namespace bedwatch {
namespace {

const std::vector<Channel>& checked(const std::vector<Channel>& channels) {
    if (channels.size() > max_channels) {
        throw std::invalid_argument("there are " + std::to_string(channels.size()) + " channels; the most is " +
                                    std::to_string(max_channels));
    }
    for (const Channel& channel : channels) {
        if (!(channel.rate_hz >= min_sample_rate_hz && channel.rate_hz <= max_sample_rate_hz)) {
            throw std::invalid_argument("channel " + name(channel.id) + " has a sample rate outside 0.1 to 192000 Hz");
        }
        if (std::ranges::count(channels, channel.id, &Channel::id) > 1) {
            throw std::invalid_argument("two channels are both " + name(channel.id));
        }
    }
    return channels;
}

}  // namespace

class Pipeline::Parts {
public:
    Parts(const PipelineSettings& settings, const std::vector<Channel>& channels, Seconds start, Fitted fitted)
        : estimator(settings.detection, checked(channels), start, max_lead_s),
          controller(settings, fitted, start),
          fitted_(fitted),
          start_(start),
          now_(start) {
        advance(start);
    }

    /// Sensing runs on a fixed grid, so that the result does not depend on how often this is called.
    /// The alarms also run at `now` itself, so that a deadline does not wait for the grid.
    void advance(Seconds now) {
        constexpr Seconds rounding_s = 1e-6;
        bool decided = false;
        while (next_step() <= now + rounding_s) {
            const Seconds time = std::min(next_step(), now);
            ++steps_;
            note_disturbances(time);
            estimator.step(time);
            if (const auto closed = estimator.presence()) {
                controller.set_pressure_switch(*closed);
            }
            decide(time);
            decided = true;
        }
        if (!decided || now > now_) {
            note_disturbances(now);
            decide(now);
        }
        controller.describe(estimator.vitals(), status);
        estimator.describe(status);
    }

    Seconds now() const { return now_; }

    fusion::VitalsEstimator estimator;
    alarms::AlarmController controller;
    Status status;

private:
    Seconds next_step() const { return start_ + static_cast<double>(steps_ + 1) * step_s; }

    void decide(Seconds time) {
        now_ = std::max(now_, time);
        controller.update(now_, estimator.vitals());
        if (controller.take_restart()) {
            estimator.restart();
        }
    }

    /// The outputs have stood as last decided, from then until `time`.
    void note_disturbances(Seconds time) {
        const Outputs& outputs = controller.outputs();
        if (fitted_.agitator && outputs.agitation != Agitation::off) {
            estimator.disturbances().agitator.note(now_, time);
        }
        if (fitted_.sounder && (outputs.siren || outputs.sound == Sound::high)) {
            estimator.disturbances().sounder.note(now_, time);
        }
    }

    Fitted fitted_;
    Seconds start_;
    Seconds now_;
    std::int64_t steps_ = 0;
};

Pipeline::Pipeline(const PipelineSettings& settings, const std::vector<Channel>& channels, Seconds start, Fitted fitted)
    : parts_(std::make_unique<Parts>(settings, channels, start, fitted)) {}

Pipeline::~Pipeline() = default;

void Pipeline::push(const SampleBlock& block) { parts_->estimator.push(block); }

void Pipeline::advance(Seconds now) { parts_->advance(now); }

CommandResult Pipeline::command(const Command& command) {
    const CommandResult result = parts_->controller.command(command);
    parts_->advance(parts_->now());
    return result;
}

void Pipeline::set_pressure_switch(bool closed) { parts_->controller.set_pressure_switch(closed); }

void Pipeline::set_button(bool pressed) { parts_->controller.set_button(pressed); }

void Pipeline::set_surroundings(const Surroundings& surroundings) { parts_->controller.set_surroundings(surroundings); }

void Pipeline::set_alarm_settings(const AlarmSettings& settings) { parts_->controller.set_settings(settings); }

Checkpoint Pipeline::checkpoint() const {
    Checkpoint checkpoint = parts_->controller.checkpoint();
    if (checkpoint.levels != Checkpoint().levels) {
        parts_->estimator.save_sizes(checkpoint);
    }
    return checkpoint;
}

void Pipeline::restore(const Checkpoint& checkpoint) {
    parts_->controller.restore(checkpoint);
    parts_->advance(parts_->now());
    parts_->estimator.restore_sizes(checkpoint);
}

const Status& Pipeline::status() const { return parts_->status; }

const Outputs& Pipeline::outputs() const { return parts_->controller.outputs(); }

std::optional<AlarmEvent> Pipeline::take_event() { return parts_->controller.take_event(); }

std::optional<Waveform> Pipeline::take_waveform() { return parts_->estimator.take_waveform(); }

WornState& Pipeline::worn() { return parts_->estimator.worn(); }

}  // namespace bedwatch
