#include "daemon/cli/simulate/simulated_module.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace bedwatch::cli {
namespace {

/// With no beat for this long there is nothing to time a window from, so everything is powered.
constexpr Seconds trigger_lost_s = 2;

/// Shorter than any beat, so that none is passed over.
constexpr Seconds trigger_poll_s = 0.1;

/// Long enough for a night, and short enough to see `battery_low` in a day.
constexpr Seconds battery_life_s = 16 * 3600;

bool can_be_switched(ChannelId channel) {
    return PowerPlan{.bcg = {Duty::Mode::off}, .ppg = {Duty::Mode::off}}.duty_of(channel).mode == Duty::Mode::off;
}

}  // namespace

SimulatedModule::SimulatedModule(const sim::Script& script, std::uint32_t boot)
    : bed_(script), frame_{.boot = boot, .simulated = true} {
    for (const Channel& channel : bed_.channels()) {
        if (!hal::fits_in_frame(channel.id.role)) {
            throw std::invalid_argument("a wireless module cannot send " + name(channel.id));
        }
        if (channel.rate_hz != std::floor(channel.rate_hz) || channel.rate_hz > hal::max_frame_rate_hz) {
            throw std::invalid_argument("a wireless module sends " + name(channel.id) +
                                        " at a whole number of Hz, up to 2000");
        }
    }
}

void SimulatedModule::obey(const PowerPlan& plan) {
    plan_ = plan;
    plan_until_ = now_ + plan_lifetime_s;
}

std::optional<hal::Frame> SimulatedModule::take_frame(Seconds until) {
    while (now_ < until) {
        now_ = std::min(until, now_ + trigger_poll_s);
        bed_.read_until(now_, *this);
        if (const sim::Truth truth = bed_.truth(); truth.last_beat > last_beat_) {
            last_beat_ = truth.last_beat;
            triggers_.push(last_beat_ + (plan_.trigger == Role::bcg ? truth.rj_interval : 0));
        }
    }
    frame_.runs.clear();
    for (const hal::SampleRun& run : std::exchange(unfiltered_, {})) {
        for (std::size_t index = 0; index < run.samples.size(); ++index) {
            const std::uint64_t counter = run.counter + index;
            switchable_samples_ += can_be_switched(run.id) ? 1 : 0;
            if (!powered(run.id, static_cast<double>(counter) / run.rate_hz)) {
                saved_samples_ += 1;
                continue;
            }
            const auto continued = std::ranges::find_if(frame_.runs, [&](const hal::SampleRun& earlier) {
                return earlier.id == run.id && earlier.counter + earlier.samples.size() == counter;
            });
            if (continued == frame_.runs.end()) {
                frame_.runs.push_back({run.id, run.rate_hz, counter, {run.samples[index]}});
            } else {
                continued->samples.push_back(run.samples[index]);
            }
        }
    }
    if (frame_.runs.empty()) {
        return std::nullopt;
    }
    ++frame_.sequence;
    frame_.battery_percent = std::max(0, 100 - static_cast<int>(100 * now_ / battery_life_s));
    return frame_;
}

double SimulatedModule::saved_share() const { return saved_samples_ / std::max(1., switchable_samples_); }

void SimulatedModule::push(const SampleBlock& block) {
    unfiltered_.push_back({bed_.channels()[block.channel].id,
                           static_cast<int>(block.rate_hz),
                           static_cast<std::uint64_t>(std::llround(block.start * block.rate_hz)),
                           {block.samples.begin(), block.samples.end()}});
}

bool SimulatedModule::powered(ChannelId channel, Seconds time) const {
    const Duty duty = time < plan_until_ ? plan_.duty_of(channel) : Duty{};
    if (duty.mode != Duty::Mode::window) {
        return duty.mode == Duty::Mode::on;
    }
    bool triggered = false;
    for (std::size_t age = 0; age < triggers_.size(); ++age) {
        const Seconds since = time - triggers_.back(age);
        if (since >= duty.from && since <= duty.to) {
            return true;
        }
        triggered = triggered || (since >= 0 && since < trigger_lost_s);
    }
    return !triggered;
}

}  // namespace bedwatch::cli
