#include "pipeline/bcg/band_peak_detector.hpp"

#include "pipeline/bcg/beat_plan.hpp"
#include "pipeline/dsp/peak_detector.hpp"
#include "pipeline/dsp/rhythm.hpp"

namespace bedwatch::bcg {
namespace {

// Single intervals of a rhythm at the band's edge stray this far past it.
constexpr double band_slack = 1.03;
// The low edge's delay in the middle of the band, in periods of its edge.
constexpr double low_edge_delay_periods = 0.35;
// The low edge rings for this long after a jolt, and for longer after the agitator has rocked it in step.
constexpr Seconds low_edge_ring_s = 1;
constexpr Seconds agitator_ring_s = 3;
// One interval differs from the next by about this share in band-passed noise, and by a tenth of it in a heart.
constexpr float noise_step_share = 0.25F;
// Over about eight crests, noise does not reach the first level, and a heart does not fall to the second.
constexpr float crest_pace = 0.12F;
constexpr float evenness_to_lock = 0.68F;
constexpr float evenness_to_stay = 0.4F;

/// Breathing lies right under the band and is ten times the size, so this is a Butterworth of order 8.
std::array<dsp::Biquad, 4> low_edge_at(double hz) {
    const auto section = [hz](int pair) {
        return dsp::Biquad::high_pass(Waveform::rate_hz, hz, 0.5 / std::cos(std::numbers::pi * (2 * pair + 1) / 16));
    };
    return {section(0), section(1), section(2), section(3)};
}

}  // namespace

bool in_band(Range band_hz, Seconds interval) {
    return Range{band_hz.low / band_slack, band_hz.high * band_slack}.contains(1 / interval);
}

BandPeakDetector::BandPeakDetector(Range band_hz)
    : band_hz_(band_hz),
      low_edge_(low_edge_at(band_hz.low)),
      splitter_(Waveform::rate_hz, Waveform::Trace{}.size(), split_delay_s, {{0, band_hz.high}}),
      delay_s_(splitter_.delay_s() + low_edge_delay_periods / band_hz.low),
      rate_({60 * band_hz.low, 60 * band_hz.high}) {}

void BandPeakDetector::restart() {
    splitter_.restart();
    rate_.clear();
    report_ = {};
    state_ = {};
}

void BandPeakDetector::step(const Block& block, const Context& context, bool moved) {
    if (!std::exchange(state_.started, true)) {
        low_edge_ = low_edge_at(band_hz_.low);
        low_edge_.front().settle(block.samples.front());
    }
    if (context.agitated) {
        state_.spoiled_until = block.start + agitator_ring_s;
    } else if (moved || block.missing > 0.5F) {
        state_.spoiled_until = std::max(state_.spoiled_until, block.start + low_edge_ring_s);
    }
    if (moved && report_.amplitude > 0) {
        state_.least_swing = dsp::faintest_share * std::exchange(report_.amplitude, 0.0F);
    }
    std::ranges::transform(block.samples, report_.trace.begin(), [this](float sample) {
        for (dsp::Biquad& section : low_edge_) {
            sample = section(sample);
        }
        return sample;
    });
    splitter_.process(report_.trace);
    std::ranges::copy(splitter_.trace(0), report_.trace.begin());
    for (std::size_t index = 0; index < report_.trace.size(); ++index) {
        follow(report_.trace[index], block.start + static_cast<double>(index) / Waveform::rate_hz - delay_s_);
    }
    const dsp::BeatRate::Estimate rate = rate_.at(block.start - delay_s_);
    report_.per_minute = state_.locked ? rate.per_minute : std::nullopt;
    report_.confidence = report_.per_minute ? report_.quality * rate.coverage : 0;
}

void BandPeakDetector::follow(float sample, Seconds time) {
    const auto [middle, oldest] = std::exchange(state_.previous, {sample, state_.previous[0]});
    state_.trough = std::min(state_.trough, sample);
    if (const auto crest = dsp::local_maximum(oldest, middle, sample); crest && middle > 0 && state_.trough < 0) {
        take_crest(time + (crest->offset - 1) / Waveform::rate_hz, middle - std::exchange(state_.trough, 0.0F));
    }
}

void BandPeakDetector::take_crest(Seconds time, float swing) {
    const Seconds interval = time - std::exchange(state_.last_crest, time);
    const Seconds earlier = std::exchange(state_.last_interval, interval);
    if (time < state_.spoiled_until || !std::isfinite(interval + earlier)) {
        rate_.interrupt();
        return;
    }
    const auto change = static_cast<float>(std::abs(interval - earlier) / interval);
    state_.evenness += crest_pace * (dsp::ramp(change, noise_step_share, 0) - state_.evenness);
    state_.locked = state_.evenness > (state_.locked ? evenness_to_stay : evenness_to_lock);
    if (!state_.locked || swing < std::max(dsp::least_cycle_share * report_.amplitude, state_.least_swing) ||
        !in_band(band_hz_, (interval + earlier) / 2)) {
        rate_.interrupt();
        return;
    }
    rate_.add(time);
    report_.events.push(time);
    report_.amplitude += (report_.amplitude > 0 ? crest_pace : 1) * (swing - report_.amplitude);
    // Evenness alone is weaker evidence than a beat's shape.
    report_.quality = state_.evenness / 2;
    report_.reason = SourceReason::rhythm;
}

}  // namespace bedwatch::bcg
