#pragma once

#include "hal/sim/body.hpp"

namespace bedwatch::sim {

/// What a microphone hears of the sleeper and the room. The height of a usual in-breath has an RMS of 1.
class Microphone {
public:
    Microphone(const Script& script, double rate_hz);

    void follow(const Schedule& schedule);
    double sample(Seconds time, const Body& body);

private:
    /// Noise of unit variance through one resonance.
    class Hiss {
    public:
        Hiss(double centre_hz, double width_hz, double rate_hz);
        double next(Random& random);

    private:
        double first_;
        double second_;
        double gain_;
        std::array<double, 2> past_{};
    };

    /// Bursts, in bouts with rests between them.
    struct Bursts {
        Seconds length_s = 0;
        Seconds gap_s = 0;
        double rise_share = 0.2;
        double spread = 0;       ///< of lengths, gaps and sizes
        double rest_chance = 0;  ///< after each burst
        double roughness = 0;

        const Event* event = nullptr;
        Seconds began = never;
        Seconds lasts_s = 0;
        Seconds next = never;
        double size = 0;
        double tune = 0;  ///< of this burst, about 0
        double loudness = 0;

        void advance(Seconds now, Random& random);
    };

    /// Bursts with a pitch.
    struct Voice {
        Bursts bursts;
        double glide = 0;       ///< how far the pitch moves
        double brightness = 0;  ///< each harmonic against the one below
        double breathiness = 0;
        double harmony = 0;  ///< how loud the other notes of a chord are
        double turns = 0;
        double hz = 0;
    };

    /// Air is heard once its flow turns turbulent, and may then be about as loud until it stops. In shares of a
    /// breath's highest flow.
    struct Turbulence {
        double onset = 0;
        double knee = 1;  ///< how much more flow brings it to its full loudness
    };

    void vary(Sleeper sleeper);
    double loudness_of(const Moment& moment) const;
    Hiss any_hiss();
    void advance(Seconds now, const Body& body);
    double sing(Voice& voice);

    Random random_;
    Random room_random_;
    Random loop_random_;        ///< as `room_random_` is at the start of each loop
    Seconds loop_s_ = forever;  ///< of a machine or a sound player, after which the room sounds the same again
    Seconds loop_ends_ = 0;
    double rate_hz_;
    Seconds next_change_ = 0;
    std::array<Hiss, 2> breath_hisses_;  ///< in and out
    std::array<Hiss, 3> room_hisses_;    ///< gusts, waves and clatter
    std::array<double, 2> breath_loudness_{};
    double out_loudness_;
    double swell_power_ = 0;  ///< 0 for a loudness in proportion to the flow, 1 for its square and -1 for its root
    double turbulent_share_ = 0;
    std::array<Turbulence, 2> turbulences_{};  ///< in and out
    Seconds crackle_s_ = 0.05;
    Wander crackle_wander_;
    double snore_hz_ = 60;
    double snore_ = 0;
    double heart_sounds_ = 0;
    double thump_ = 0;
    const Event* gusts_ = nullptr;
    double gust_depth_ = 0.6;
    double gust_ = 0;
    Wander gust_wander_;
    Bursts waves_{0, 0, 0.3, 0.3};
    Bursts clatter_{0.06, 0, 0.05, 0.5};
    double wave_share_ = 0.9;
    Voice crying_{{1, 0.4, 0.15, 0.4, 0.05}, 0.12, 0.5, 0.05};
    Voice talk_{{0.2, 0.08, 0.3, 0.5, 0.12}, 0.15, 0.8, 0.2};
    double consonant_share_ = 0;  ///< the hiss that ends most words, against their loudness
    Voice beeps_{{0.5, 0.7, 0.05, 0, 0}, 0, 0.3, 0};
};

}  // namespace bedwatch::sim
