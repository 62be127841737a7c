#include "pipeline/input/monitored_channel.hpp"

#include <algorithm>
#include <cmath>

namespace bedwatch::input {
namespace {

/// How late samples may come: enough for a wireless frame and its retry.
constexpr Seconds patience_s = 1.5;

/// Each leaves the fault raised within 5 s, and outlasts what a movement does to a working sensor.
constexpr Seconds no_data_after_s = 2;
constexpr Seconds stuck_after_s = 4;

/// Longer than any flat stretch between two heartbeats of a coarse but working sensor.
constexpr Seconds suspect_after_s = 1.5;

/// A loose contact must hold this long to count as mended.
constexpr Seconds mended_after_s = 0.8;

/// Below this rate mains hum folds down among the vital signs, and cannot be told from them.
constexpr double min_hum_rate_hz = 125;

/// A sensor that carries a waveform always has some noise. The others may truly rest at one value.
bool carries_waveform(Role role) {
    switch (role) {
        case Role::mat:
        case Role::chamber:
        case Role::sound:
        case Role::effort:
        case Role::ecg:
        case Role::bcg:
        case Role::ppg:
        case Role::ppg_red:
        case Role::ppg_ir:
            return true;
        default:
            return false;
    }
}

}  // namespace

MonitoredChannel::MonitoredChannel(const Channel& channel, Seconds start, Seconds max_lead_s)
    // Past the lead, room for the patience and for a resampler's reach on both sides.
    : buffer_(channel, start, max_lead_s + patience_s + 3), inspected_until_(start) {
    if (carries_waveform(channel.id.role) && channel.id.role != Role::sound && channel.rate_hz >= min_hum_rate_hz) {
        hum_.emplace(channel.rate_hz, step_s);
    }
}

void MonitoredChannel::inspect(Seconds now, bool powered_off) {
    const Seconds period_s = 1 / buffer_.channel().rate_hz;
    const bool overdue = buffer_.end_time() < now - patience_s - period_s;
    buffer_.give_up_until(now - patience_s - period_s);
    while (inspected_until_ + step_s / 2 < now && buffer_.index_of(inspected_until_ + step_s) <= buffer_.end()) {
        inspect_step(buffer_.index_of(inspected_until_), buffer_.index_of(inspected_until_ + step_s));
        inspected_until_ += step_s;
    }
    if (powered_off) {
        health_ = Health::powered_off;
        missing_for_s_ = dropped_for_s_ = flat_for_s_ = railed_for_s_ = sound_for_s_ = 0;
    } else if (const auto found = fault()) {
        health_ = *found;
        sound_for_s_ = 0;
    } else if (sound_for_s_ > (faulty() ? mended_after_s : 0)) {
        health_ = Health::working;
    }
    live_ = working() && !overdue && missing_for_s_ + dropped_for_s_ == 0;
}

void MonitoredChannel::inspect_step(ChannelBuffer::Index from, ChannelBuffer::Index to) {
    // A slow channel has no sample in most steps, and is then judged by its last.
    from = std::min(from, to - 1);
    const ChannelBuffer::Flaws flaws = buffer_.flaws(from, to);
    if (flaws.missing > 0.9F || from < buffer_.begin()) {
        (flaws.dropped > 0 ? dropped_for_s_ : missing_for_s_) += step_s;
        sound_for_s_ = 0;
        return;
    }
    missing_for_s_ = dropped_for_s_ = 0;
    sound_for_s_ += step_s;
    const auto samples = buffer_.samples().subspan(static_cast<std::size_t>(from - buffer_.begin()),
                                                   static_cast<std::size_t>(to - from));
    const auto& rails = buffer_.channel().rails;
    if (!carries_waveform(id().role)) {
        on_ = std::ranges::any_of(samples, [](float sample) { return sample > 0.5F; });
        // An airway sensor rests at its lower rail in a pause, but at its upper one only when wet or unplugged.
        const bool saturated = id().role == Role::airway && rails && flaws.clipped > 0.99F &&
                               2 * samples.back() > rails->low + rails->high;
        railed_for_s_ = saturated ? railed_for_s_ + step_s : 0;
        return;
    }
    const bool flat = std::ranges::all_of(samples, [this](float sample) { return sample == last_value_; });
    flat_for_s_ = flat ? flat_for_s_ + step_s : 0;
    const auto at_same_rail = [&](float sample) {
        return std::abs(sample - last_value_) < (rails->high - rails->low) / 2;
    };
    const bool railed = rails && flaws.clipped + flaws.missing > 0.99F && std::ranges::all_of(samples, at_same_rail);
    railed_for_s_ = railed ? railed_for_s_ + step_s : 0;
    last_value_ = samples.back();
    if (hum_) {
        hum_->inspect(samples);
    }
    if (faulty() && (flat || railed || (hum_ && health_ == Health::hum && hum_->suspect()))) {
        sound_for_s_ = 0;
    }
}

bool MonitoredChannel::suspect() const {
    return std::max(flat_for_s_, railed_for_s_) > suspect_after_s || (hum_ && hum_->suspect());
}

std::optional<Health> MonitoredChannel::fault() const {
    if (missing_for_s_ > std::max(no_data_after_s, 2 / buffer_.channel().rate_hz)) {
        return Health::no_data;
    }
    if (std::max(railed_for_s_, dropped_for_s_) > stuck_after_s) {
        return Health::railed;
    }
    if (flat_for_s_ > stuck_after_s) {
        return Health::flat;
    }
    return hum_ && hum_->floating() ? std::optional(Health::hum) : std::nullopt;
}

}  // namespace bedwatch::input
