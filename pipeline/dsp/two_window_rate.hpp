#pragma once

#include "pipeline/dsp/harmonic_spectrum.hpp"
#include "pipeline/types/ring_buffer.hpp"

namespace bedwatch::dsp {

/// A breathing rate from the spectra of a short window and of a long one that overlaps it: the long
/// one holds steady in noise, and the short one takes over when it is sure of a change.
class TwoWindowRate {
public:
    /// `traces` are views of the same breathing, such as the loudness in several bands.
    TwoWindowRate(Range per_minute, double rate_hz, std::size_t traces = 1);

    /// One sample of each trace. The estimates are renewed once a second.
    void push(std::span<const float> samples);
    void restart();

    /// Empty while the recent estimates do not agree, or are unsure.
    const std::optional<SpectralRate>& rate() const { return rate_; }

    /// The newest estimate of each window alone.
    std::optional<SpectralRate> short_rate() const { return cloud_.empty() ? std::nullopt : cloud_.back().of_short; }
    std::optional<SpectralRate> long_rate() const { return cloud_.empty() ? std::nullopt : cloud_.back().of_long; }

private:
    struct Point {
        std::optional<SpectralRate> of_short;
        std::optional<SpectralRate> of_long;
    };

    std::optional<SpectralRate> estimate(HarmonicSpectrum& spectrum, std::size_t length) const;
    std::optional<SpectralRate> change_under_way() const;
    std::optional<SpectralRate> densest_cluster() const;

    std::size_t per_second_;
    std::size_t short_length_;
    std::size_t long_length_;
    HarmonicSpectrum short_spectrum_;
    HarmonicSpectrum long_spectrum_;
    std::vector<std::vector<float>> traces_;
    std::size_t filled_ = 0;
    std::size_t since_estimate_ = 0;
    RingBuffer<Point, 8> cloud_;
    std::optional<SpectralRate> rate_;
};

}  // namespace bedwatch::dsp
