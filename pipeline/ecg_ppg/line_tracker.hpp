#pragma once

#include "pipeline/ecg_ppg/sliding_spectrum.hpp"

namespace bedwatch::ecg_ppg {

/// Follows one line through a series of noisy spectra. It keeps a probability for every rate
/// (the forward pass of a hidden Markov model), so a stronger line that comes and goes does not capture it.
class LineTracker {
public:
    struct Line {
        float per_minute = 0;
        float certainty = 0;  ///< the probability that the rate lies within a line's width of this
        float share = 0;      ///< of the newest spectrum's power, that lies there
    };

    /// `drift` is how far the rate usually moves between two spectra, and `width` how far a line
    /// reaches to each side, both per minute.
    LineTracker(double bin_per_minute, Range rates, double drift, double width);

    /// Scales `power` so that it sums to 1 over the range of rates, and gives its largest value there.
    float scale(Spectrum& power) const;

    Line update(const Spectrum& power);

    /// The sum of `values` within a line's width of a rate.
    float share_near(const Spectrum& values, float per_minute) const;

    /// Takes a rate that is known by other means.
    void assume(float per_minute);

    void clear() { belief_ = {}; }

private:
    std::size_t bin_of(float per_minute) const;
    std::pair<std::size_t, std::size_t> bins_near(std::size_t bin) const;
    void let_drift();

    float bin_per_minute_;
    std::size_t first_;
    std::size_t end_;
    float drift_bins_;
    std::size_t width_bins_;
    Spectrum belief_{};
};

}  // namespace bedwatch::ecg_ppg
