#include "pipeline/respiration/movement_detector.hpp"

#include "pipeline/dsp/statistics.hpp"
#include "pipeline/respiration/breath_band.hpp"

namespace bedwatch::respiration {
namespace {

constexpr double vibration_from_hz = 3;
constexpr double displacement_to_hz = 2;

/// Steps in 2 s, which hold at least one beat.
constexpr std::size_t beat_steps = 10;
/// Times the height of a usual beat, for most of a second.
constexpr float vibration_surge = 2;
/// Of a breath. Where the heartbeat is faint, a surge that is small beside a breath is only a sigh.
constexpr float least_vibration = 0.15F;
/// Times the two above: more than a heartbeat gains when the sleeper turns onto the pad.
constexpr float violent_surges = 2.5F;
/// In breaths, within 2 s. A motor or a siren shakes the bed without displacing it.
constexpr float least_displacement = 1;
/// In breaths: while the displacement is in this range, the vibration is that of ordinary breathing.
constexpr Range ordinary_displacement{0.5, 2};

/// Of the usual beat. Beats vary by less than this while the sleeper lies the same way.
constexpr float fainter_share = 0.4F;

}  // namespace

MovementDetector::MovementDetector()
    : fast_(dsp::Biquad::high_pass(body_rate_hz, vibration_from_hz)),
      slow_(dsp::Biquad::low_pass(body_rate_hz, displacement_to_hz)),
      positions_(beat_steps) {}

void MovementDetector::restart() {
    fast_.settle(0);
    slow_.settle(0);
    vibrations_.clear();
    latest_peaks_.clear();
    peaks_.clear();
    positions_.clear();
    peak_ = usual_ = 0;
    peak_steps_ = 0;
    moving_ = violent_ = false;
}

void MovementDetector::step(std::span<const float> samples, float breath_size, Sleeper sleeper) {
    float energy = 0;
    float position = 0;
    for (const float sample : samples) {
        const float fast = fast_(sample);
        energy += fast * fast;
        position = slow_(sample);
    }
    const float vibration = std::sqrt(energy / static_cast<float>(samples.size()));
    vibrations_.push(vibration);
    positions_.push(position);

    const float displacement = dsp::span_of(positions_.last(beat_steps));
    if (breath_size == 0 || peaks_.empty()) {
        moving_ = violent_ = false;
        learn_usual(vibration, true);
        return;
    }
    const float lasting = dsp::quantile(vibrations_, 0.5F);
    const float surge = std::max(vibration_surge * usual_, least_vibration * breath_size);
    moving_ = lasting > surge && displacement > least_displacement * breath_size;
    violent_ = lasting > violent_surges * surge;
    const bool ordinary =
        (sleeper == Sleeper::settled && moving_) || ordinary_displacement.contains(displacement / breath_size);
    learn_usual(vibration, ordinary && sleeper != Sleeper::shaken);
}

float MovementDetector::latest_peak() const {
    return latest_peaks_.size() < 2 ? usual_ : std::max(latest_peaks_.back(0), latest_peaks_.back(1));
}

bool MovementDetector::beats_are_fainter() const { return latest_peak() > 0 && latest_peak() < fainter_share * usual_; }

float MovementDetector::take_latest_beats() {
    const float latest = latest_peak();
    const float ratio = latest / usual_;
    peaks_.clear();
    peaks_.push(latest);
    usual_ = latest;
    return ratio;
}

void MovementDetector::learn_usual(float vibration, bool ordinary) {
    peak_ = std::max(peak_, vibration);
    if (++peak_steps_ < beat_steps) {
        return;
    }
    latest_peaks_.push(peak_);
    if (ordinary) {
        peaks_.push(peak_);
        usual_ = dsp::quantile(peaks_, 0.5F);
    }
    peak_ = 0;
    peak_steps_ = 0;
}

}  // namespace bedwatch::respiration
