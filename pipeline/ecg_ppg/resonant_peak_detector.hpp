#pragma once

#include <complex>

namespace bedwatch::ecg_ppg {

/// Marks the single cycles of a rhythm whose rate is known, with a resonator tuned to that rate.
/// A spectrum goes on showing a rhythm for a whole window after it has stopped; this falls silent within a cycle or
/// two.
class ResonantPeakDetector {
public:
    /// A crest counts when it reaches `least_share` of the remembered size.
    ResonantPeakDetector(double rate_hz, float least_share)
        : rate_hz_(static_cast<float>(rate_hz)), least_share_(least_share) {}

    /// True at a crest. The size is remembered only from crests at which `learn` is set.
    bool process(float sample, float per_minute, bool learn);

    void forget_size() { usual_size_ = 0; }

private:
    float rate_hz_;
    float least_share_;
    std::complex<float> phasor_;
    float cycles_since_crest_ = 0;
    float usual_size_ = 0;
};

}  // namespace bedwatch::ecg_ppg
