#pragma once

#include <complex>

namespace bedwatch::ecg_ppg {

/// Marks the single cycles of a rhythm whose rate is known, with a resonator tuned to that rate.
/// A spectrum goes on showing a rhythm for a whole window after it has stopped; this falls silent within a cycle or
/// two.
class ResonantPeakDetector {
public:
    explicit ResonantPeakDetector(double rate_hz) : rate_hz_(static_cast<float>(rate_hz)) {}

    /// True at a crest. The size is remembered only from crests at which `learn` is set.
    bool process(float sample, float per_minute, bool learn);

    void forget_size() { usual_size_ = 0; }

private:
    float rate_hz_;
    std::complex<float> phasor_;
    float usual_size_ = 0;
};

}  // namespace bedwatch::ecg_ppg
