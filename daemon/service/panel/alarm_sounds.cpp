#include "daemon/service/panel/alarm_sounds.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace bedwatch::service {
namespace {

struct Note {
    Seconds start_s;
    Seconds length_s;
    double pitch_hz;
};

struct Tune {
    std::span<const Note> notes;
    Seconds period_s;
    double level;
};

/// Its fifth harmonic is still under 4 kHz, and a small loudspeaker can play it.
constexpr double alarm_pitch_hz = 698;

/// Three pulses and two, twice.
constexpr std::array<Note, 10> high_notes = [] {
    constexpr std::array onsets_s{0.0, 0.225, 0.45, 0.9, 1.125};
    constexpr Seconds second_half_s = 1.8;
    std::array<Note, 10> notes{};
    for (std::size_t index = 0; index < notes.size(); ++index) {
        notes[index] = {onsets_s[index % 5] + (index < 5 ? 0 : second_half_s), 0.15, alarm_pitch_hz};
    }
    return notes;
}();

// These four keep time with the siren's pulses.
constexpr std::array medium_notes{Note{0, 0.2, alarm_pitch_hz}, Note{0.4, 0.2, alarm_pitch_hz},
                                  Note{0.8, 0.2, alarm_pitch_hz}};
/// Long, low and falling, so that it is not taken for an alarm about the sleeper.
constexpr std::array fault_notes{Note{0, 0.7, 494}, Note{1, 0.7, 370}};
/// Short and falling, as for anything that is switched off.
constexpr std::array cue_notes{Note{0, 0.1, 784}, Note{0.3, 0.1, 523}};
constexpr std::array chirp_notes{Note{0, 0.1, 784}};

constexpr Note tick_note{0, tick_length_s, 784};
constexpr double tick_level = 0.15;

Tune tune_of(Sound sound) {
    switch (sound) {
        case Sound::high:
            return {high_notes, 5.6, 1};
        case Sound::medium:
            return {medium_notes, 5, 0.7};
        case Sound::fault:
            return {fault_notes, 4, 0.8};
        case Sound::chirp:
            return {chirp_notes, 30, 0.5};
        case Sound::cue:
            return {cue_notes, 30, 0.4};
        case Sound::none:
            break;
    }
    return {{}, 1, 0};
}

/// A fundamental and four harmonics within 15 dB of it, which makes the sound easy to place. They sum to 1.
constexpr std::array partial_levels{0.34, 0.24, 0.18, 0.14, 0.10};
/// Of a pulse, spent rising and again falling.
constexpr double edge_share = 0.15;

void add_note(const Note& note, double level, Seconds from_s, double rate_hz, std::span<float> samples) {
    const auto count = static_cast<double>(samples.size());
    const auto index_at = [&](Seconds time) {
        return static_cast<std::size_t>(std::clamp(std::ceil((time - from_s) * rate_hz), 0.0, count));
    };
    const std::size_t end = index_at(note.start_s + note.length_s);
    for (std::size_t index = index_at(note.start_s); index < end; ++index) {
        const Seconds time = from_s + static_cast<double>(index) / rate_hz - note.start_s;
        const double envelope = std::min(1.0, std::min(time, note.length_s - time) / (edge_share * note.length_s));
        double sum = 0;
        double hz = 0;
        for (const double partial_level : partial_levels) {
            hz += note.pitch_hz;
            sum += partial_level * std::sin(2 * std::numbers::pi * hz * time);
        }
        samples[index] += static_cast<float>(level * envelope * sum);
    }
}

}  // namespace

void add_sound(Sound sound, Seconds from_s, double rate_hz, std::span<float> samples) {
    const Tune tune = tune_of(sound);
    const Seconds duration_s = static_cast<double>(samples.size()) / rate_hz;
    Seconds phase_s = std::fmod(from_s, tune.period_s);
    while (phase_s + duration_s > 0) {
        for (const Note& note : tune.notes) {
            add_note(note, tune.level, phase_s, rate_hz, samples);
        }
        phase_s -= tune.period_s;
    }
}

void add_tick(Seconds from_s, double rate_hz, std::span<float> samples) {
    add_note(tick_note, tick_level, from_s, rate_hz, samples);
}

}  // namespace bedwatch::service
