#pragma once

#include "pipeline/dsp/sliding_window.hpp"
#include "pipeline/input/analyser.hpp"
#include "pipeline/respiration/breath_band.hpp"

namespace bedwatch::respiration {

/// Turns the sensor's samples into the breathing trace. It has no low edge unless the band has one,
/// since a low edge rings on after a movement and its overshoot would pass for a breath.
class BreathTrace {
public:
    static constexpr std::size_t per_step = 2;

    struct Point {
        Seconds time = 0;  ///< with the filters' delay taken off
        float wide = 0;    ///< before the band split, and so not delayed
        float value = 0;
        bool blank = false;       ///< not sensed, or sensed under agitation
        bool near_blank = false;  ///< close enough to a blank for the filter to have mixed it in
    };

    explicit BreathTrace(const BreathBand& band);

    /// A blank block is cut out and the ends are joined, so that nothing of it rings on.
    std::array<Point, per_step> process(const Block& block, bool blank);

    /// The sensor's samples of the last step, with the bias and any blank taken out.
    std::span<const float> joined() const;

    void restart();

private:
    void join(std::span<const float> samples, bool blank);

    dsp::BandSplitter splitter_;
    double leak_;  ///< of the low edge, for each sample
    dsp::SlidingWindow joined_;
    RingBuffer<bool, 256> blanks_;
    double offset_ = 0;
    double baseline_ = 0;
    bool cut_ = true;
};

/// The trace for people to look at: centred, at the waveform's rate, and exactly the band if one is set.
class ShownTrace {
public:
    explicit ShownTrace(const BreathBand& band);

    Waveform::Trace process(std::span<const float> wide, std::span<const float> centred);
    void restart();

private:
    std::optional<dsp::BandSplitter> exact_;
    float last_ = 0;
};

}  // namespace bedwatch::respiration
