#pragma once

#include "pipeline/dsp/power_spectrum.hpp"
#include "pipeline/dsp/rate_tracker.hpp"
#include "pipeline/types/settings.hpp"

namespace bedwatch::ecg_ppg {

/// Follows one line through the spectra of a slow signal, which come once a second.
class LineTracker {
public:
    struct Line {
        float per_minute = 0;
        float certainty = 0;  ///< the probability that the rate lies within a line's width of this
        bool sure() const;
    };

    LineTracker(double rate_hz, Seconds window_s, Range per_minute);

    /// A window whose spectra suit this tracker.
    dsp::PowerSpectrum make_window() const;

    /// Scales `power` so that it sums to 1 over the range of rates, and gives its largest value there.
    float scale(std::span<float> power) const;

    Line update(std::span<const float> power);

    /// The sum of `values` within a line's width of a rate.
    float share_near(std::span<const float> values, float per_minute) const;

    /// Takes a rate that is known by other means.
    void assume(float per_minute) { tracker_.assume(bin_of(per_minute) - first_, 1); }

    void clear() { tracker_.clear(); }

private:
    std::size_t bin_of(float per_minute) const;

    double rate_hz_;
    std::size_t length_;
    double bin_per_minute_;
    double bins_per_cycle_;  ///< of a rate that gains one cycle in a window
    std::size_t first_;
    std::vector<float> likelihood_;  ///< of each bin from the first
    dsp::RateTracker tracker_;
};

}  // namespace bedwatch::ecg_ppg
