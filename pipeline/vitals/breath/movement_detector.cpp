#include "pipeline/vitals/breath/movement_detector.hpp"

#include "pipeline/dsp/statistics.hpp"
#include "pipeline/vitals/breath/breath_band.hpp"

namespace bedwatch::vitals::breath {
namespace {

constexpr double vibration_from_hz = 3;
constexpr double displacement_to_hz = 2;

/// Steps in 2 s, which hold at least one beat.
constexpr std::size_t beat_steps = 10;
/// Times the height of a usual beat, for most of a second.
constexpr float vibration_surge = 2;
/// Of a breath. Where the heartbeat is faint, a surge that is small beside a breath is only a sigh.
constexpr float least_vibration = 0.15F;
/// In breaths, within 2 s. A motor or a siren shakes the bed without displacing it.
constexpr float least_displacement = 1;
/// In breaths: while the displacement is in this range, the vibration is that of ordinary breathing.
constexpr Range ordinary_displacement{0.5, 2};

template <std::size_t Capacity>
float median_of(const History<float, Capacity>& history) {
    std::array<float, Capacity> values{};
    for (std::size_t age = 0; age < history.size(); ++age) {
        values[age] = history.back(age);
    }
    return dsp::median(std::span(values).first(history.size()));
}

}  // namespace

MovementDetector::MovementDetector()
    : fast_(dsp::Biquad::high_pass(body_rate_hz, vibration_from_hz)),
      slow_(dsp::Biquad::low_pass(body_rate_hz, displacement_to_hz)),
      positions_(beat_steps) {}

void MovementDetector::restart() {
    fast_.settle(0);
    slow_.settle(0);
    vibrations_.clear();
    peaks_.clear();
    positions_.clear();
    peak_ = usual_ = 0;
    peak_steps_ = 0;
    moving_ = false;
}

void MovementDetector::step(std::span<const float> samples, float breath_size, bool settled) {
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

    const float displacement = span_of(positions_.last(beat_steps));
    moving_ = breath_size > 0 && !peaks_.empty() && displacement > least_displacement * breath_size &&
              median_of(vibrations_) > std::max(vibration_surge * usual_, least_vibration * breath_size);
    learn_usual(vibration,
                breath_size == 0 || (settled && moving_) || ordinary_displacement.contains(displacement / breath_size));
}

void MovementDetector::learn_usual(float vibration, bool ordinary) {
    peak_ = std::max(peak_, vibration);
    if (++peak_steps_ < beat_steps) {
        return;
    }
    if (ordinary) {
        peaks_.push(peak_);
        usual_ = median_of(peaks_);
    }
    peak_ = 0;
    peak_steps_ = 0;
}

}  // namespace bedwatch::vitals::breath
