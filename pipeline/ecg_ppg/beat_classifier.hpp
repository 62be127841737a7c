#pragma once

#include "pipeline/ecg_ppg/beat_peak_detector.hpp"

namespace bedwatch::ecg_ppg {

/// A peak, or a whole window of beats, is discarded when it is under this many times the noise.
inline constexpr float least_signal_to_noise = 1.5F;

struct Beat {
    Peak peak;
    bool usual = false;  ///< it has the shape that most beats have
    bool alike = false;  ///< it has that shape, or that of another recent beat
    bool clear = false;  ///< it is a beat beyond doubt, and not merely tall enough for one
};

/// Decides which peaks are beats, and whether the newest window of them can be believed.
/// It learns from clear beats alone, so nothing sinks in a pause or swells with an artefact.
class BeatClassifier {
public:
    using Beats = RingBuffer<Beat, 48>;

    /// Each can make a peak that repeats as a beat does.
    struct Circumstances {
        bool moving = false;
        bool near_gap = false;
        bool agitated = false;
    };

    explicit BeatClassifier(Modality modality) : modality_(modality) {}

    /// True if the peak is taken as a beat, which is then the newest of `beats()`.
    bool consider(const Peak& peak, Circumstances circumstances);

    const Beats& beats() const { return beats_; }

    /// The height of a usual beat, or zero until a rhythm has been found.
    float level() const { return level_; }

    /// How many of the newest beats are clear, 0 to 1.
    float clear_share() const;

    /// The newest window is not discarded.
    bool sound() const { return sound_; }

    /// The newest peak that was no clear beat, yet tall enough to have hidden one.
    Seconds last_masked() const { return last_masked_; }

    /// The median of the newest intervals, or zero if there is none.
    Seconds usual_interval() const;

private:
    float tallest_recent(Seconds now) const;
    bool has_twin(const Peak& peak) const;
    bool is_echo(const Peak& peak) const;
    bool keeps_time(const Peak& peak) const;
    void drop_intruders(Seconds clear_beat);
    bool count_is_plausible() const;
    float median_clear_height() const;
    void learn();
    void recall_settled(const Peak& peak);

    /// The usual beat as it was before it last grew suddenly.
    struct Settled {
        Seconds time = never;
        float level = 0;
        Shape shape{};
    };

    Modality modality_;
    Beats beats_;
    Shape usual_shape_{};
    Settled settled_;
    float level_ = 0;
    bool sound_ = false;
    Seconds last_masked_ = never;
};

}  // namespace bedwatch::ecg_ppg
