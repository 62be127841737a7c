#pragma once

#include <numeric>

#include "pipeline/respiration/sensed_step.hpp"

namespace bedwatch::respiration {

/// Takes the bias off a signal, and cuts out the steps that are blank. The ends are joined, so that nothing of a gap
/// or of the agitator rings on in the filters.
class BlankJoiner {
public:
    SensedStep join(SensedStep step) {
        if (step.blank) {
            step.trace.fill(static_cast<float>(level_));
            step.vibration = step.trace;
        } else {
            // The mean of a whole step, since one sample may sit on the crest of a heartbeat or of hum.
            const double mean =
                std::accumulate(step.trace.begin(), step.trace.end(), 0.0) / static_cast<double>(step.trace.size());
            offset_ = cut_ ? mean - level_ : offset_;
            level_ = mean - offset_;
            for (Waveform::Trace* view : {&step.trace, &step.vibration}) {
                std::ranges::for_each(*view, [this](float& sample) { sample = static_cast<float>(sample - offset_); });
            }
        }
        cut_ = step.blank;
        return step;
    }

    /// Samples are missing before the next step.
    void cut() { cut_ = true; }

private:
    double level_ = 0;
    double offset_ = 0;
    bool cut_ = true;
};

}  // namespace bedwatch::respiration
