#pragma once

#include <complex>

#include "pipeline/dsp/fft.hpp"
#include "pipeline/dsp/sliding_window.hpp"
#include "pipeline/types/fixed_vector.hpp"
#include "pipeline/types/samples.hpp"

namespace bedwatch::bcg {

/// Learns the steady tones of motors and mains, and takes them out of a signal.
class LineCanceller {
public:
    explicit LineCanceller(double rate_hz);

    /// A `disturbed` block is cleaned but teaches nothing, so that a jolt cannot ring on.
    /// Returns the power of the tones that were newly learned.
    float remove(std::span<float> block, bool disturbed);

private:
    struct Line {
        float hz = 0;
        float first_hz = 0;
        float power = 0;
        Seconds age = 0;
        int sheltered = 0;  ///< surveys for which it still counts as part of a comb
        bool seen = true;   ///< in the newest survey
    };
    using Lines = FixedVector<Line, 24>;

    struct Notch {
        float hz = 0;
        int credit = 0;            ///< surveys that it may go unconfirmed
        std::complex<float> turn;  ///< by one sample
        std::complex<float> tone;
    };

    float survey();
    Lines find_lines();
    void follow_drift();
    bool in_comb(const Line& line) const;
    float add_notch(float hz);
    void tune(Notch& notch, float hz) const;

    double rate_hz_;
    dsp::RealFft fft_;
    dsp::SlidingWindow recent_;
    std::vector<float> window_;
    std::vector<float> frame_;
    std::vector<std::complex<float>> spectrum_;
    std::vector<float> power_;
    Lines lines_;
    FixedVector<Notch, 6> notches_;
    std::size_t until_survey_;
};

}  // namespace bedwatch::bcg
