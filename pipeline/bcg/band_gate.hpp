#pragma once

#include "pipeline/bcg/band_peak_detector.hpp"
#include "pipeline/bcg/beat_detector.hpp"

namespace bedwatch::bcg {

/// For `classic` and `heart_band_hz`: passes on beats only while their rhythm is inside one band.
///
/// Whole beats decide wherever they are found, since the band alone takes the harmonics of a slow heart,
/// or of breathing, for a heart inside it. Elsewhere the band's own crests are the beats.
class BandGate {
public:
    /// `with_crests` is for a sensor that feels the band itself.
    BandGate(Range band_hz, bool with_crests);

    void step(const Block& block, const Context& context, const BeatDetector& whole);

    const RhythmReport& report() const { return report_; }

private:
    void judge_rhythm(const EventTimes& beats);
    void pass_on(const RhythmReport& from);

    Range band_hz_;
    std::optional<BandPeakDetector> peaks_;
    bool inside_ = false;  ///< of the newest whole beats
    RhythmReport report_;
};

}  // namespace bedwatch::bcg
