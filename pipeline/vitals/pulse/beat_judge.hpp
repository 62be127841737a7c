#pragma once

#include "pipeline/vitals/pulse/peak_finder.hpp"

namespace bedwatch::vitals::pulse {

struct Beat {
    Peak peak;
    bool alike = false;  ///< it has the shape of an earlier beat
    bool clear = false;  ///< it is a beat beyond doubt, and not merely tall enough for one
};

/// Decides which peaks are beats, and whether the newest window of them can be believed.
/// It learns from clear beats alone, so nothing sinks in a pause or swells with an artefact.
class BeatJudge {
public:
    using Beats = History<Beat, 48>;

    explicit BeatJudge(Modality modality) : modality_(modality) {}

    /// True if the peak is taken as a beat, which is then the newest of `beats()`.
    bool consider(const Peak& peak, float noise);

    const Beats& beats() const { return beats_; }

    /// The height of a usual beat, or zero until a rhythm has been found.
    float level() const { return level_; }

    /// How many of the newest beats are clear, 0 to 1.
    float clear_share() const;

    /// The newest window is not discarded.
    bool sound() const { return sound_; }

    Seconds usual_interval() const;

private:
    bool is_echo(const Peak& peak) const;
    bool resembles_recent(const Peak& peak) const;
    bool keeps_time(const Peak& peak) const;
    bool count_is_plausible() const;
    float tallest_recent(Seconds now) const;
    void learn();

    Modality modality_;
    Beats beats_;
    History<float, 9> heights_;
    Shape usual_shape_{};
    float level_ = 0;
    bool sound_ = false;
};

}  // namespace bedwatch::vitals::pulse
