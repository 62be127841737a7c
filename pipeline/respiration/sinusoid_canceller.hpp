#pragma once

#include "pipeline/dsp/sliding_window.hpp"
#include "pipeline/respiration/breath_band.hpp"
#include "pipeline/respiration/line_fit.hpp"
#include "pipeline/types/fixed_vector.hpp"

namespace bedwatch::respiration {

/// A wobble and two of its harmonics, or three machines.
inline constexpr std::size_t most_lines = 3;
using Lines = FixedVector<Line, most_lines>;

/// Learns the steady lines that a fan or a pump puts in the breathing trace, and takes them out.
///
/// A small wobble cannot be seen under breathing, so it is often first recognised some seconds into a
/// pause. The caller is then told how far back the trace has held nothing else.
class SinusoidCanceller {
public:
    /// What is known of the sleeper. Sizes are 0 until breathing has been found.
    struct Sleeper {
        float usual_size = 0;
        float threshold = 0;  ///< the least stroke that counts as breathing
        float noise_rms = 0;
        float ripple = 0;
        Seconds usual_period = 0;   ///< of the last minute's breaths
        Seconds beat_interval = 0;  ///< 0 without a heartbeat
    };

    SinusoidCanceller();

    /// Returns the sample without the lines.
    float push(float sample, bool disturbed);

    /// Call once a second. Returns for how long the trace has held only machines, or 0.
    Seconds look(const Sleeper& sleeper);

    bool any() const { return !lines_.empty(); }
    /// How large a swing the removal may leave behind.
    float remnant() const;

    void restart();

private:
    enum class Finding : std::uint8_t {
        nothing,
        under_breathing,
        suspected,  ///< alone in the trace, but breathing could be as steady for a while
        proven,     ///< alone, and no breathing
    };

    Finding examine(LineFit& fit, const Sleeper& sleeper);
    Lines steady_lines(LineFit& fit, const Sleeper& sleeper) const;
    bool is_excused(const Line& line, const Sleeper& sleeper) const;
    bool is_known(const Line& line) const;
    bool has_stopped() const;
    bool has_drifted() const;
    void follow_phase(float cleaned);
    std::size_t quiet_for(std::size_t length) const;

    std::vector<LineFit> fits_;
    dsp::SlidingWindow window_;
    Lines lines_;
    Line known_;
    dsp::SlidingWindow cleaned_;
    bool alone_ = false;
    std::size_t calm_ = 0;      ///< samples since the last disturbance
    std::size_t found_in_ = 0;  ///< the length of the window that gave the lines
    std::size_t looks_ = 0;
    std::size_t held_s_ = 0;
    std::size_t unconfirmed_s_ = 0;
    Seconds ghost_s_ = 0;  ///< for how long a line was taken away after it had stopped
    float level_ = 0;
    float beside_ = 0;  ///< the swing of the heart and the noise
};

}  // namespace bedwatch::respiration
