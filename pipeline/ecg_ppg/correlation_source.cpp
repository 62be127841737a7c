#include "pipeline/ecg_ppg/correlation_source.hpp"

#include <numeric>

#include "pipeline/dsp/peak_detector.hpp"
#include "pipeline/ecg_ppg/quality_scale.hpp"
#include "pipeline/input/motion_inputs.hpp"

namespace bedwatch::ecg_ppg {
namespace {

constexpr std::size_t envelope_stride = 3;
constexpr double envelope_hz = CorrelationSource::rate_hz / envelope_stride;
// An envelope keeps the rhythm, from the slowest heart up, and loses the ripple within a beat.
constexpr double envelope_low_hz = 0.6;
constexpr double envelope_top_hz = 5;
// In standard deviations: one spike must not make a peak by itself.
constexpr float envelope_limit = 3;
// In samples: no channel's beat trails another's by more than 0.6 s, and the slowest heart beats every 2 s.
constexpr int longest_delay = 15;
constexpr int longest_interval = 51;
// Unrelated noise reaches about 0.3 in this window, and this is 1.5 times that.
constexpr float least_correlation = 0.45F;
// The peaks of the beats before and after, against the main one; T waves and echoes stay under it.
constexpr float least_neighbour_share = 0.6F;

bool is_light(Role role) { return role != Role::ecg && role != Role::bcg; }

/// Where a beat stands out: the QRS complex, the ringing of the body, the pulse wave.
std::array<dsp::Biquad, 2> beat_band(Role role) {
    const Range hz = role == Role::ecg ? Range{8, 25} : role == Role::bcg ? Range{3, 15} : Range{1, 8};
    return {dsp::Biquad::high_pass(CorrelationSource::rate_hz, hz.low),
            dsp::Biquad::low_pass(CorrelationSource::rate_hz, hz.high)};
}

/// The mean product of the newest `count` pairs, with `second` read `lag` samples after `first`.
float mean_product(std::span<const float> first, std::span<const float> second, int lag, std::size_t count) {
    const auto shift = static_cast<std::size_t>(std::abs(lag));
    count = std::min(count, first.size() - shift);
    const std::size_t early = first.size() - shift - count;
    const float sum =
        dsp::dot(&first[lag > 0 ? early : early + shift], &second[lag > 0 ? early + shift : early], count);
    return sum / static_cast<float>(count);
}

/// The correlation at each lag, signed so that the peak of the same beat in both channels points up.
class Correlogram {
public:
    Correlogram(std::span<const float> first, std::span<const float> second) {
        for (std::size_t index = 0; index < values_.size(); ++index) {
            values_[index] =
                mean_product(first, second, static_cast<int>(index) - longest_delay - longest_interval, first.size());
        }
        for (int lag = -longest_delay; lag <= longest_delay; ++lag) {
            delay_ = std::abs(at(lag)) > std::abs(at(delay_)) ? lag : delay_;
        }
        sign_ = std::copysign(1.0F, at(delay_));
    }

    int delay() const { return delay_; }
    float sign() const { return sign_; }
    float peak() const { return at(delay_); }

    /// In samples: the nearest distance at which there is a peak on both sides of the main one.
    std::optional<float> spacing() const {
        const auto both = [this](int away) { return std::min(at(delay_ - away), at(delay_ + away)); };
        for (int away = 2; away < longest_interval; ++away) {
            const auto top = dsp::local_maximum(both(away - 1), both(away), both(away + 1));
            if (top && both(away) >= least_neighbour_share * peak()) {
                return static_cast<float>(away) + top->offset;
            }
        }
        return std::nullopt;
    }

private:
    float at(int lag) const { return sign_ * *(values_.begin() + longest_delay + longest_interval + lag); }

    std::array<float, 2 * (longest_delay + longest_interval) + 1> values_{};
    int delay_ = 0;
    float sign_ = 1;
};

}  // namespace

CorrelationSource::Envelope::Envelope(Role role)
    : rectified_(!is_light(role)),
      band_(beat_band(role)),
      smooth_(dsp::Biquad::low_pass(rate_hz, envelope_top_hz)),
      steady_(dsp::Biquad::high_pass(rate_hz, envelope_low_hz)) {}

void CorrelationSource::Envelope::take(std::span<const float> samples, std::span<const Block> with_axes) {
    for (std::size_t index = 0; index < samples.size(); ++index) {
        const float beat = band_[1](band_[0](canceller_.process(samples[index], acceleration_at(with_axes, index))));
        const float value = steady_(smooth_(rectified_ ? std::abs(beat) : beat));
        if (index % envelope_stride == 0) {
            values_.push(value);
        }
    }
}

CorrelationSource::Window CorrelationSource::Envelope::standardised() const {
    Window values{};
    for (std::size_t age = 0; age < values_.size(); ++age) {
        values[window - 1 - age] = values_.back(age);
    }
    const float mean = std::accumulate(values.begin(), values.end(), 0.0F) / window;
    const float deviation = std::sqrt(dsp::dot(values.data(), values.data(), window) / window - mean * mean);
    for (float& value : values) {
        value = deviation > 0 ? std::clamp((value - mean) / deviation, -envelope_limit, envelope_limit) : 0;
    }
    return values;
}

CorrelationSource::CorrelationSource(std::vector<Input> inputs, std::array<Member, 2> members, Range beats_per_minute)
    : Source(Evidence::pulse, std::move(inputs)),
      members_(members),
      beats_per_minute_(beats_per_minute),
      envelopes_{Envelope(members[0].role), Envelope(members[1].role)} {}

void CorrelationSource::restart() {
    envelopes_ = {Envelope(members_[0].role), Envelope(members_[1].role)};
    report_ = {};
    spoilt_at_ = never;
}

void CorrelationSource::step(std::span<const Block> blocks, const Context& context) {
    const Seconds now = blocks.front().start + step_s;
    const auto with_axes = blocks.first(blocks.size() - 1);
    envelopes_[0].take(blocks.front().samples, with_axes);
    envelopes_[1].take(blocks.back().samples, with_axes);
    // Whatever shakes or interrupts both channels correlates as well as a heart does.
    const bool missing = blocks.front().missing > 0 || blocks.back().missing > 0 || !blocks.back().working;
    if (spoilt_at_ == never || context.agitated || missing || envelopes_[0].moving()) {
        spoilt_at_ = now;
    }
    if (!second_.due()) {
        return;
    }
    report_.per_minute.reset();
    report_.quality = report_.confidence = 0;
    const auto counts = [](const Member& member) { return member.beats->report().per_minute.has_value(); };
    if (now - spoilt_at_ > window / envelope_hz && std::ranges::none_of(members_, counts)) {
        correlate(now);
    }
}

void CorrelationSource::correlate(Seconds now) {
    const Window first = envelopes_[0].standardised();
    const Window second = envelopes_[1].standardised();
    const Correlogram correlogram(first, second);
    const auto spacing = correlogram.spacing();
    // The newest stretch must agree too, or a stopped heart would show for a whole window.
    const float newest = correlogram.sign() * mean_product(first, second, correlogram.delay(), longest_interval);
    if (!spacing || correlogram.peak() < least_correlation || newest < least_neighbour_share * correlogram.peak()) {
        return;
    }
    const auto per_minute = static_cast<float>(60 * envelope_hz / *spacing);
    if (!beats_per_minute_.contains(per_minute)) {
        return;
    }
    report_.per_minute = per_minute;
    report_.quality = stand_in_quality;
    report_.confidence = stand_in_quality * std::min(correlogram.peak(), 1.0F);
    // The stretch holds a beat, and the first channel's tallest hump in it is the surest.
    const auto age = static_cast<double>(first.end() - std::max_element(first.end() - longest_interval, first.end()));
    if (const Seconds beat = now - age / envelope_hz; beat > report_.last_event() + 1 / envelope_hz) {
        report_.events.push(beat);
    }
}

}  // namespace bedwatch::ecg_ppg
