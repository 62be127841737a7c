#include "tests/rigs/training/random_episode.hpp"

#include "hal/sim/portable_math.hpp"
#include "hal/sim/traits.hpp"

namespace bedwatch::training {
namespace {

using enum sim::EventKind;
using sim::forever;

struct Age {
    sim::Sleeper sleeper;
    Profile profile;
    double slowness;  ///< against an infant
    Range resting_breaths;
    Range any_breaths;
    Range resting_beats;
    Range slow_beats;
    Range beat_size;
};

constexpr Age infant{sim::Sleeper::infant, Profile::infant, 1, {22, 75}, {4.5, 170}, {95, 190}, {25, 90}, {0.03, 0.9}};
constexpr Age child{sim::Sleeper::child, Profile::child, 1.4, {13, 42}, {4, 90}, {60, 135}, {25, 60}, {0.08, 1.5}};
constexpr Age adult{sim::Sleeper::adult, Profile::adult, 2, {7.5, 27}, {3.5, 60}, {42, 105}, {20, 50}, {0.2, 3}};

/// Lengths of time are drawn as an infant's, and sizes against the sleeper's first breaths.
class Author {
public:
    explicit Author(std::uint64_t seed) : random_(seed, 100) { episode_.script.seed = seed; }

    Episode write(bool of_sound) {
        ventilated_ = !of_sound && chance(0.1);
        choose_sleeper();
        of_sound ? choose_microphone() : choose_sensor();
        // Short episodes teach the first seconds, when there is nothing to compare with.
        const bool brief = chance(of_sound ? 0.5 : 0.45);
        const Seconds duration = lasting(
            brief ? Range{20, 50} : (chance(of_sound ? 0 : 0.1) ? Range{400, 800} : Range{60, of_sound ? 130. : 220.}));
        episode_.script.duration = duration;
        begin(of_sound ? (brief ? 0.45 : 0.3) : (brief ? 0.4 : 0.17));
        if (on_bed() && !brief && chance(age_.profile == Profile::infant ? 0.25 : 0.02) && !ventilated_) {
            add_rocking();
        }
        while (now_ < duration) {
            now_ += lasting({5, 55});
            if (chance(0.04)) {
                add_agitation(now_ - lasting({1, 20}));
            }
            add_turn_of_events();
        }
        add_habits();
        if (of_sound) {
            add_sounds();
        } else {
            add_noise();
            add_transients();
            add_outside_rhythms();
        }
        return episode_;
    }

private:
    bool chance(double probability) { return random_.chance(probability); }
    double within(Range range) { return random_.log_between(range.low, range.high); }
    double either_sign(double value) { return chance(0.5) ? value : -value; }
    Seconds lasting(Range seconds) { return age_.slowness * within(seconds); }
    Range slow_breaths() const { return {age_.any_breaths.low, age_.resting_breaths.low}; }
    bool on_bed() const { return role_ == Role::mat || role_ == Role::chamber; }

    void add(sim::EventKind kind, Seconds at, Seconds length, std::optional<double> value = {}, double strength = 1) {
        if (value) {
            value = std::clamp(*value, sim::values_of(kind).min, sim::values_of(kind).max);
        }
        episode_.script.events.push_back({kind, at, length, value, strength, ChannelId{role_}});
    }

    /// For the whole episode, or a part of it.
    void add_spell(sim::EventKind kind, double value, double strength, double whole_share = 0.6) {
        const Seconds at = chance(whole_share) ? 0 : random_.between(0.05, 0.7) * episode_.script.duration;
        add(kind, at, chance(0.7) ? forever : lasting({20, 150}), value, strength * unit_);
    }

    void choose_sleeper() {
        sim::Script& script = episode_.script;
        age_ = chance(0.45) ? infant : (chance(0.2) ? child : adult);
        episode_.profile = age_.profile;
        script.varied = chance(ventilated_ ? 0.65 : 0.85);
        script.sleeper = age_.profile == Profile::infant && chance(script.varied ? 0.03 : 0.3) ? sim::Sleeper::classic
                                                                                               : age_.sleeper;
        script.breath_rate = within(chance(0.85) ? age_.resting_breaths : age_.any_breaths);
        script.heart_rate = within(age_.resting_beats);
        steady_ = chance(0.35);
    }

    void choose_sensor() {
        sim::Script& script = episode_.script;
        role_ = chance(0.68) ? (chance(0.9) ? Role::mat : Role::chamber) : (chance(0.7) ? Role::effort : Role::airway);
        const bool stiff_pad = role_ == Role::mat && script.varied && age_.profile != Profile::infant && chance(0.35);
        beat_size_ = stiff_pad ? within({1.5, 20}) : (chance(0.07) ? 0 : within(age_.beat_size));
        script.beat_size = beat_size_ / sim::Traits({.sleeper = script.sleeper}).beat_size;
        script.second_bump = role_ == Role::mat && chance(script.varied ? 0.1 : 0.4) ? random_.between(0, 1) : 0;
        if (role_ == Role::airway && chance(0.25)) {
            script.second_bump = random_.between(0.1, 0.7);
        }
        // Breaths that are as steady as a machine and shrink too cannot be told from a fan that a pause uncovers.
        ventilated_ = on_bed() ? ventilated_ && beat_size_ > 0 : ventilated_ || chance(0.15);
        steady_ |= ventilated_ && on_bed();
        unit_ = std::min(1., 4 / beat_size_) * (chance(0.5) ? 1 : within({0.05, 1}));
        double rate_hz = 50;
        if (!on_bed() && chance(0.7)) {
            rate_hz = std::round(within({role_ == Role::airway ? 8 / age_.slowness : 16 / age_.slowness, 40}));
        }
        gain_ = role_ == Role::airway ? 1 : either_sign(1);
        script.channels = {{{role_}, rate_hz, unit_}};
        add(gain, 0, forever, gain_);
    }

    void choose_microphone() {
        role_ = Role::sound;
        if (age_.profile == Profile::adult) {
            episode_.script.breath_rate = within({6.5, 24});
        }
        steady_ = true;
        episode_.script.channels = {{{role_}, 2000, 0.1}};
    }

    void begin(double breathless_share) {
        if (chance(0.15)) {
            add_movement(lasting({1, 12}));
        }
        if (chance(0.05)) {
            add_agitation(lasting({1, 20}));
        }
        if (chance(breathless_share)) {
            const Seconds length =
                chance(role_ == Role::sound ? 0.9 : 0.5) ? episode_.script.duration : lasting({15, 100});
            heart_alone_ = chance(role_ == Role::sound ? 0.1 : (on_bed() && beat_size_ > 1 ? 0.15 : 0.35));
            add(heart_alone_ ? apnea : empty_bed, 0, now_ + length);
            if (chance(0.3)) {
                add_agitation(now_ + lasting({1, 30}));
            }
            if (chance(0.15)) {
                add(movement, now_ + lasting({3, 40}), lasting({2, 40}), within({2, 15}));
            }
            now_ += length;
        }
    }

    void add_turn_of_events() {
        const double pick = random_.between(0, 1);
        if (pick < 0.38) {
            add_pause(lasting(chance(0.25) ? Range{2.5, 10} : (chance(0.85) ? Range{12, 50} : Range{50, 400})));
        } else if (pick < 0.42) {
            add_periodic_breathing();
        } else if (pick < 0.57) {
            add_change_of_depth();
        } else if (pick < 0.75) {
            add_turn();
        } else if (pick < 0.8) {
            add_slipping();
        } else if (pick < 0.93) {
            add(breath_rate, now_, lasting({10, 150}),
                within(chance(0.3) ? age_.resting_breaths : (chance(0.3) ? slow_breaths() : age_.any_breaths)));
        } else if (pick < 0.96) {
            add(heart_rate, now_, lasting({15, 100}), within({age_.slow_beats.low, 1.3 * age_.resting_beats.high}));
        } else if (pick < 0.98) {
            add(asystole, now_, lasting({8, 60}));
        } else {
            const Seconds length = lasting({4, 150});
            add(tremor, now_, length, within({1.5, 8}), within({0.4, 2}) * std::max(1., beat_size_));
            now_ += length;
        }
    }

    void add_movement(Seconds length) {
        add(movement, now_, length, within({2, 25}) * std::max(1., beat_size_));
        now_ += length;
    }

    void set_gain(Seconds at, double value) {
        add(gain, at, forever, gain_ = value);
        smallest_ = std::min(smallest_, std::abs(value));
    }

    void add_turn() {
        const Seconds began = now_;
        add_movement(lasting(chance(0.08) ? Range{10, 200} : Range{0.9, 8}));
        if (chance(0.7)) {
            const double size = steady_ ? within({0.6, 2}) : within({role_ == Role::effort ? 0.012 : 0.1, 3});
            set_gain((began + now_) / 2, role_ == Role::airway || role_ == Role::sound ? size : either_sign(size));
        }
    }

    /// A belt works loose, or the sleeper slides off a pad, with no movement to be seen.
    void add_slipping() {
        const double from = gain_;
        const double to =
            std::copysign(steady_ ? within({0.6, 2}) : within({role_ == Role::effort ? 0.08 : 0.16, 2}), from);
        const Seconds length = lasting({std::abs(to / from) < 0.08 ? 40. : 0.2, 80});
        for (int stage = 1; stage <= 8; ++stage) {
            set_gain(now_ += length / 8, from + (to - from) * stage / 8);
        }
    }

    void glide_depth(double to, Seconds length) {
        double depth = 1;
        for (int stage = 0; stage < 12; ++stage) {
            add(shallow, now_, length / 12, depth *= std::pow(to, 1. / 13));
            now_ += length / 12;
        }
    }

    void add_change_of_depth() {
        const double depth = steady_ || chance(0.2) ? within({0.6, 3}) : within({0.17, 0.5});
        if (chance(0.4)) {
            glide_depth(depth, lasting({3, 25}));
        }
        const Seconds length = lasting({8, 90});
        add(shallow, now_, length, depth);
        smallest_ = std::min(smallest_, depth * std::abs(gain_));
        now_ += length;
    }

    void add_pause(Seconds length) {
        const bool after_movement = chance(0.2);
        if (after_movement) {
            add_turn();
        } else if (chance(0.12)) {
            glide_depth(within({0.015, 0.1}), lasting({3, 200}));
        }
        const double pick = random_.between(0, 1);
        if (pick < 0.1 && !after_movement && length < 30 * age_.slowness) {
            add(shallow, now_, length, within({0.01, 0.04}));
        } else if (pick < 0.22) {
            add(gasping, now_, length, within({3, 14}));
            add(shallow, now_, length, within({0.3, 1}));
            add(heart_rate, now_, length, within(age_.slow_beats));
            add(asystole, now_, chance(0.5) ? length : 0);
        } else if (pick < 0.42) {
            add(arrest, now_, length);
        } else {
            add(apnea, now_, length, chance(0.35) ? std::optional(within(age_.slow_beats)) : std::nullopt);
        }
        if (beat_size_ < 3 && chance(0.3)) {
            add(beat_swell, now_, length, episode_.script.breath_rate);
        }
        if (chance(0.12)) {
            add(movement, now_ + random_.between(0, length), lasting({0.9, 4}),
                within({2, 15}) * std::max(1., beat_size_));
        }
        if (chance(0.25)) {
            add_agitation(now_ + lasting({5, 13}));
        }
        now_ += length;
    }

    void add_periodic_breathing() {
        for (int pause = 0; pause < 4; ++pause) {
            const Seconds length = lasting({4, 12});
            add(apnea, now_, length);
            now_ += length + within({0.7, 5}) * 60 / *episode_.script.breath_rate;
        }
    }

    /// It ends at a time of its own, or its end would give away that of a pause.
    void add_agitation(Seconds from) {
        const Seconds to = from + lasting({3, 80});
        const Seconds gap = lasting({2.5, 6});
        for (Seconds at = from; at < to; at = episode_.agitation.back().to + gap) {
            episode_.agitation.push_back({at, at + within({0.3, 2})});
        }
    }

    void add_habits() {
        if (chance(0.3)) {
            add(sighs, 0, forever, within({0.2, 2}));
        }
        if (role_ == Role::sound) {
            add(irregular_breathing, 0, forever, within({0.01, age_.profile == Profile::adult ? 0.1 : 0.25}));
        } else if (ventilated_) {
            add(ventilated, 0, forever);
        } else if (chance(0.13)) {
            add_spell(irregular_breathing, within({0.2, 0.45}), 1);
        }
        if (chance(0.08)) {
            add(irregular_heart, 0, forever, within({0.03, 0.3}));
        }
    }

    /// Sizes are the RMS in the breathing band, and leave the smallest breath in plain sight.
    void add_noise() {
        sim::Script& script = episode_.script;
        const double in_band = std::sqrt(2.6 / age_.slowness / script.channels[0].rate_hz);
        const double hiss =
            smallest_ * (chance(0.3) ? within({0.04, 0.17}) : within({chance(0.1) ? 1e-5 : 1e-3, 0.05})) / in_band;
        script.noise = 100 * hiss * unit_;
        if (chance(0.12)) {
            const double louder = within({2, 100});
            script.noise /= louder;
            add_spell(noise, louder, 1, 0);
        }
        if (chance(0.08)) {
            const Seconds at = random_.between(0.1, 0.8) * script.duration;
            episode_.drowned = {at, at + lasting({10, 120})};
            add(noise, at, episode_.drowned.to - at, within({0.2, 2}) * unit_ / in_band * 100 / script.noise);
        }
        script.resolution = chance(0.3) ? unit_ * std::min(smallest_ * within({0.02, 0.5}), 30 * hiss) : 0;
        if (chance(on_bed() ? 0.5 : 0.75)) {
            const double most = beat_size_ > 3 ? 8 : 4;
            add_spell(rumble, within({0.02 / age_.slowness, 1.5}), smallest_ * within({chance(0.5) ? 1 : 0.1, most}),
                      0.9);
        }
        if (on_bed() && !heart_alone_ && chance(0.22)) {
            add_spell(sway, within({0.2, 2.5}) / age_.slowness, smallest_ * within({0.4, 3}), 0.85);
        }
        if (chance(on_bed() ? 0.15 : 0.4)) {
            add_spell(drift, either_sign(within({0.1, 8})) * std::min(unit_, 20 / script.duration), 1);
        }
        if (on_bed() && chance(0.15)) {
            add_spell(hum, within({3, 24}), within({0.3, 10}), 0.4);
        }
    }

    void add_transients() {
        if (role_ == Role::airway) {
            return;
        }
        if (on_bed() && chance(0.3)) {
            add_spell(thuds, within({3, 30}), within({0.2, 3}));
        }
        if (chance(0.1)) {
            add_spell(hiccups, within({6, 40}), within({0.2, 2}));
        }
        if (chance(0.1)) {
            add_spell(patting, within({30, 150}), within({0.2, 2.5}), 0.2);
        }
        if (chance(0.08)) {
            add_spell(glitches, within({2, 25}), 1);
        }
    }

    void add_outside_rhythms() {
        if (!on_bed()) {
            return;
        }
        const double pick = random_.between(0, 1);
        if (pick < (age_.profile == Profile::adult ? 0.2 : 0.42)) {
            // Beside a heartbeat, a steady rhythm as large as a breath from the start is a ventilated sleeper.
            const double most = heart_alone_ ? std::clamp(2.5 * beat_size_, 0.1, 0.6) : 1.5;
            add_spell(fan, within({0.25, 2.2}) / (chance(0.5) ? age_.slowness : 1), within({0.1 * most, most}), 0.85);
        } else if (pick > 0.94 && !heart_alone_ && !ventilated_) {
            add_spell(fan, within({0.3, 1.6}) / age_.slowness, within({1.3, 10}), 0.3);
        }
    }

    /// Loudness is against an in-breath's.
    void add_sounds() {
        sim::Script& script = episode_.script;
        const bool alone = script.events.end() != std::ranges::find(script.events, empty_bed, &sim::Event::kind);
        script.noise = 20 * script.channels[0].gain * within(chance(0.4) ? Range{0.2, 1} : Range{0.005, 0.2});
        const auto loudness = [&] { return within(chance(alone ? 0.1 : 0.75) ? Range{0.1, 1} : Range{1, 20}); };
        const double share = alone ? 2 : 1;
        if (age_.profile == Profile::adult && chance(alone ? 0.25 : 0.6)) {
            // On the skin, muscles and rubbing are about as loud as the breath.
            add_spell(gusts, within({150, 2000}), within({0.2, 1.3}), 1);
        } else if (chance(share * 0.3)) {
            add_spell(gusts, within({1, 1000}), loudness());
        }
        if (chance(share * 0.13)) {
            add_spell(waves, within({3, 12}), loudness());
        }
        if (chance(0.6)) {
            add_spell(clatter, within({age_.profile == Profile::adult && !alone ? 50. : 15., 2000}),
                      within({0.3, alone ? 30. : (age_.profile == Profile::adult ? 15 : 2)}), 0.8);
        }
        // Voices and tunes are what a cry must be told from.
        const double pitched_share = share * (age_.profile == Profile::adult ? 0.08 : 0.17);
        if (chance(pitched_share)) {
            add_spell(talk, within({85, 290}), loudness());
        }
        if (chance(pitched_share)) {
            add_spell(beeps, within({200, 950}), loudness());
        }
        if (chance(0.3)) {
            add_spell(hum, within({95, 400}), within({0.03, 1.5}), 0.9);
        }
        if (chance(0.06)) {
            add_spell(noise, within({2, 100}), 1, 0);
        }
        if (age_.profile != Profile::adult && chance(0.3)) {
            add(crying, chance(0.3) ? 0 : lasting({5, 80}), lasting({5, 60}), within({320, 620}), within({2, 30}));
        }
    }

    /// Rocking begins on a sleeper who breathes, and may outlast the breaths.
    void add_rocking() {
        const Seconds at = now_ += lasting({10, 70});
        add(rocking, at, chance(0.75) ? forever : lasting({30, 150}), within({0.35, 1.5}),
            unit_ * std::abs(gain_) * within({0.45, 2.2}));
        now_ += lasting({10, 70});
        if (chance(0.6)) {
            add_pause(lasting({30, 150}));
        }
    }

    sim::Random random_;
    Episode episode_;
    Age age_ = infant;
    Role role_ = Role::mat;
    Seconds now_ = 0;
    double beat_size_ = 0;
    double unit_ = 1;  ///< the size of a first breath, where the converter's range is 16
    double gain_ = 1;
    double smallest_ = 1;
    bool heart_alone_ = false;  ///< the episode begins in an apnea
    bool ventilated_ = false;
    bool steady_ = false;  ///< the breaths never shrink much, so the noise may be close to their usual size
};

}  // namespace

Episode random_episode(std::uint64_t seed, bool of_sound) { return Author(seed).write(of_sound); }

}  // namespace bedwatch::training
