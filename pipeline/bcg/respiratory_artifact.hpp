#pragma once

#include "pipeline/dsp/sliding_window.hpp"
#include "pipeline/input/analyser.hpp"

namespace bedwatch::bcg {

/// Where no heart is felt, the corner of each breath leaves a tick in the heart's band. This knows such
/// ticks by their always falling at the same point of a far larger slow wave.
class RespiratoryArtifact {
public:
    explicit RespiratoryArtifact(double rate_hz);

    void listen(const Block& block);
    /// `loudness` is that of the heart's band.
    void note_beat(Seconds time, float loudness);

    bool suspected() const { return suspected_; }

private:
    double rate_hz_;
    dsp::SlidingWindow slow_;
    std::vector<float> block_;
    Seconds now_ = never;
    float bias_ = 0;
    float beats_ = 0;
    float mean_at_beats_ = 0;
    float variance_at_beats_ = 0;
    float mean_power_ = 0;
    bool suspected_ = false;
};

}  // namespace bedwatch::bcg
