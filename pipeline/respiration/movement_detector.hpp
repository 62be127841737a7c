#pragma once

#include <cstdint>

#include "pipeline/dsp/biquad.hpp"
#include "pipeline/dsp/sliding_window.hpp"
#include "pipeline/types/ring_buffer.hpp"

namespace bedwatch::respiration {

/// Tells body movement from breathing, from the heartbeat and from a motor: it both shakes the sensor
/// for longer and harder than a beat does, and displaces it.
class MovementDetector {
public:
    enum class Sleeper : std::uint8_t {
        unknown,
        settled,  ///< known to lie still, so whatever is felt can be taken as usual
        shaken,   ///< nothing that is felt is usual
    };

    MovementDetector();

    /// Takes one step without bias. `breath_size` is 0 while unknown.
    void step(std::span<const float> samples, float breath_size, Sleeper sleeper);

    bool moving() const { return moving_; }

    /// The sensor is shaken far harder than by any heartbeat, whether or not it is displaced.
    bool violent() const { return violent_; }
    bool beats_are_fainter() const;

    /// Takes the latest beats as usual, and returns their ratio to what was.
    float take_latest_beats();

    void restart();

    /// The RMS above the breathing band, at the height of a usual beat.
    float usual_vibration() const { return usual_; }

private:
    float latest_peak() const;
    void learn_usual(float vibration, bool ordinary);

    dsp::Biquad fast_;
    dsp::Biquad slow_;
    RingBuffer<float, 5> vibrations_;
    RingBuffer<float, 15> peaks_;
    dsp::SlidingWindow positions_;
    RingBuffer<float, 2> latest_peaks_;
    float peak_ = 0;
    std::size_t peak_steps_ = 0;
    float usual_ = 0;
    bool moving_ = false;
    bool violent_ = false;
};

}  // namespace bedwatch::respiration
