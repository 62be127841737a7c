#pragma once

#include "pipeline/dsp/motion_canceller.hpp"
#include "pipeline/input/analyser.hpp"

namespace bedwatch::hemodynamics {

/// The point of a wave that is timed.
enum class Feature : std::uint8_t {
    crest,  ///< the R peak of the ECG, the J peak of the BCG
    slope,  ///< the steepest rise of the pulse
};

/// The last seconds of a channel, without its motion artefact, filtered so that the feature is a
/// peak. The filters are symmetrical and so move no peak, and short enough to fit in a power window.
class FeatureTrace {
public:
    /// Between-sample interpolation times a peak to a millisecond. Mains hum falls at or near the filters' zero.
    static constexpr double rate_hz = 100;

    /// A value depends on the samples this far to each side.
    static constexpr Seconds reach_s = 0.05;

    explicit FeatureTrace(Feature feature) : feature_(feature) {}

    /// `axes` are the accelerometer's, at the same rate.
    void push(const Block& block, std::span<const Block> axes, bool usable);

    /// Not a number where the samples were unusable, are forgotten, or have not come.
    float at(Seconds time) const;

    Seconds known_until() const { return newest_; }

private:
    Feature feature_;
    dsp::MotionCanceller canceller_{rate_hz};
    RingBuffer<float, 9> samples_;
    RingBuffer<float, 600> trace_;
    Seconds newest_ = never;
};

}  // namespace bedwatch::hemodynamics
