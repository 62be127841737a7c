#pragma once

#include "hal/sim/microphone.hpp"
#include "hal/sim/room.hpp"

namespace bedwatch::sim {

/// One simulated sensor: turns the body and the room into samples.
class Transducer {
public:
    Transducer(const SimulatedChannel& channel, const Script& script);

    const Channel& channel() const { return channel_; }

    /// Takes note of the events that touch this sensor.
    void follow(const Schedule& schedule);

    /// `blend` is how far `time` lies between the body's last two ticks. Missing while there is no data.
    float sample(Seconds time, double blend, const Body& body, const Room& room);

private:
    struct Tone {
        double hz = 0;
        double size = 0;
        double at(Seconds time) const { return size == 0 ? 0 : size * sine(hz * time); }
    };

    double signal(Seconds time, double blend, const Body& body);
    double disturbance(Seconds time, double blend, const Room& room) const;
    double vibration(double blend, const Body& body);
    double shaking(Seconds time, double blend, const Body& body);

    Channel channel_;
    double own_gain_;
    double usual_noise_;
    double resolution_;
    Random random_;
    double motor_share_ = 0.5;  ///< of a fan's wobble
    double fan_harmonic_ = 0;
    double fan_overtone_ = 2;
    double fan_wander_ = 0;  ///< in turns
    double tremor_ = 0;
    double gain_ = 1;
    double noise_ = 1;
    bool occupied_ = true;
    Tone fan_;
    Tone hum_;
    Tone droplet_;
    const Event* unplugged_ = nullptr;
    std::optional<Microphone> microphone_;
};

}  // namespace bedwatch::sim
