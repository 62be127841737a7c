#include "hal/sim/transducer.hpp"

#include <algorithm>
#include <utility>

namespace bedwatch::sim {
namespace {

/// How a role's signal, of about unit size, becomes the numbers that its device gives.
struct Electronics {
    double rate_hz;
    double bias;
    double scale;
    double noise;  ///< against the signal
    Rails rails;
};

constexpr Rails twelve_bits{0, 4095};
constexpr Rails eighteen_bits{0, 262'143};

/// The share of the infrared light that a pulse takes.
constexpr double perfusion = 0.02;

constexpr std::array<Electronics, role_count> electronics_by_role{{
    {250, 2048, 250, 0.01, twelve_bits},                        // mat
    {250, 2048, 250, 0.01, twelve_bits},                        // chamber
    {4000, 0, 0.05, 0.05, {-1, 1}},                             // sound
    {25, 1500, 400, 0.01, twelve_bits},                         // airway
    {25, 1200, 400, 0.01, twelve_bits},                         // airway_short
    {50, 2048, 250, 0.01, twelve_bits},                         // effort
    {250, 2048, 500, 0.015, twelve_bits},                       // ecg
    {250, 2048, 300, 0.04, twelve_bits},                        // bcg
    {100, 2048, 300, 0.01, twelve_bits},                        // ppg
    {100, 90'000, -90'000 * perfusion, 0.01, eighteen_bits},    // ppg_red
    {100, 120'000, -120'000 * perfusion, 0.01, eighteen_bits},  // ppg_ir
    {50, 0, 1, 0.003, {-4, 4}},                                 // accel_x
    {50, 0, 1, 0.003, {-4, 4}},                                 // accel_y
    {50, 0, 1, 0.003, {-4, 4}},                                 // accel_z
    {1, 0, 1, 0.02, {-40, 125}},                                // temperature
    {10, 0, 1, 0, {0, 1}},                                      // presence
    {10, 0, 1, 0, {0, 1}},                                      // agitator
}};

const Electronics& electronics_of(Role role) { return electronics_by_role[static_cast<std::size_t>(role)]; }

bool feels_the_bed(Role role) { return role == Role::mat || role == Role::chamber; }

bool feels_the_chest(Role role) { return feels_the_bed(role) || role == Role::effort; }

bool picks_up_mains(Role role) { return feels_the_bed(role) || role == Role::ecg || role == Role::bcg; }

double between(double Moment::*field, double blend, const Body& body) {
    return body.before().*field + blend * (body.now().*field - body.before().*field);
}

/// Adds up a wave over the beats that still ring at `time`. The wave gets the time since the R peak.
double sum_of_beats(Seconds time, const Body& body, const auto& wave) {
    double sum = 0;
    for (std::size_t age = 0; age < body.beats().size(); ++age) {
        const Beat& beat = body.beats().back(age);
        if (time - beat.r_peak > 1.2 * beat.tempo) {
            break;
        }
        sum += wave(time - beat.r_peak, beat);
    }
    return sum;
}

/// The recoil of the body: a ring, whose largest crest is the J peak.
double ballistic_wave(Seconds since_r, const Beat& beat, const Traits& traits) {
    const double time = (since_r - beat.rj_interval) / beat.tempo;
    const double envelope = hill(time, 0.17, traits.ring_s);
    const double echo =
        traits.echo == 0 ? 0
                         : traits.echo * hill(time - 0.5, 0.3, 0.4) * cosine(traits.echo_hz * time + 2 * beat.stroke);
    const double spike =
        traits.spike == 0
            ? 0
            : traits.spike * (hill(time, traits.spike_s, traits.spike_s) - hill(time, 0.2, 0.4) * traits.spike_s / 0.3);
    return beat.stroke * (echo + spike + (envelope == 0 ? 0 : envelope * cosine(traits.ring_hz * time)));
}

double swell_wave(Seconds since_r, const Beat& beat) {
    return beat.stroke * hill((since_r - beat.rj_interval) / beat.tempo, 0.3, 0.45);
}

/// The two heart sounds, as far as they reach below 30 Hz.
double thump_wave(Seconds since_r, const Beat& beat) {
    const double time = since_r / beat.tempo;
    const double envelope = hill(time - 0.08, 0.08, 0.14) + 0.4 * hill(time - 0.38, 0.06, 0.1);
    return envelope == 0 ? 0 : beat.stroke * envelope * sine(16 * since_r);
}

double ecg_wave(Seconds since_r, const Beat& beat) {
    const double time = since_r / beat.tempo;
    const double qrs =
        hill(time, 0.028, 0.028) - 0.12 * hill(time + 0.035, 0.02, 0.02) - 0.22 * hill(time - 0.035, 0.02, 0.025);
    return beat.swell * qrs + 0.12 * hill(time + 0.15, 0.05, 0.05) + 0.28 * hill(time - 0.27, 0.12, 0.08);
}

double pulse_wave(Seconds since_r, const Beat& beat) {
    constexpr double rise = 0.16;
    const double time = (since_r - beat.pulse_arrival) / beat.tempo - rise / 2;
    return beat.stroke * (hill(time, rise, 0.58) + 0.2 * hill(time - 0.3, 0.08, 0.2));
}

}  // namespace

Transducer::Transducer(const SimulatedChannel& channel, const Script& script)
    : channel_{channel.id, channel.rate_hz > 0 ? channel.rate_hz : electronics_of(channel.id.role).rate_hz},
      own_gain_(channel.gain),
      usual_noise_(script.noise * electronics_of(channel.id.role).noise),
      resolution_(script.resolution),
      random_(script.seed,
              10 * (1 + static_cast<std::uint64_t>(channel.id.role)) + static_cast<std::uint64_t>(channel.id.number)) {
    if (channel.id.role != Role::presence && channel.id.role != Role::agitator) {
        channel_.rails = electronics_of(channel.id.role).rails;
    }
    if (channel.id.role == Role::sound) {
        microphone_.emplace(script, channel_.rate_hz);
    }
    if (script.varied) {
        motor_share_ = random_.chance(0.6) ? random_.log_between(0.05, 4) : 0;
        fan_harmonic_ = random_.chance(0.4) ? random_.between(0, 0.5) : 0;
        fan_overtone_ = std::floor(random_.log_between(2, 6));
        fan_wander_ = random_.chance(0.5) ? random_.log_between(0.01, 0.2) : 0;
    }
}

void Transducer::follow(const Schedule& schedule) {
    const Role role = channel_.id.role;
    gain_ = own_gain_;
    noise_ = usual_noise_;
    occupied_ = !schedule.holds(EventKind::empty_bed);
    fan_ = hum_ = droplet_ = {};
    unplugged_ = nullptr;
    if (microphone_) {
        microphone_->follow(schedule);
    }
    for (const Event* event : schedule.holding()) {
        if (event->channel && *event->channel != channel_.id) {
            continue;
        }
        const double value = event->value.value_or(0);
        if (event->kind == EventKind::gain && (event->channel || feels_the_bed(role))) {
            gain_ = own_gain_ * value;
        } else if (event->kind == EventKind::noise) {
            noise_ = usual_noise_ * value;
        } else if (event->kind == EventKind::fan && feels_the_bed(role)) {
            fan_ = {value, 0.2 * event->strength};
        } else if (event->kind == EventKind::hum && (event->channel || picks_up_mains(role))) {
            hum_ = {value, 0.2 * event->strength};
        } else if (event->kind == EventKind::droplet) {
            droplet_ = {value, event->strength};
        } else if (event->kind >= EventKind::rail && event->kind <= EventKind::no_data) {
            unplugged_ = event;
        }
    }
}

float Transducer::sample(Seconds time, double blend, const Body& body, const Room& room) {
    const Electronics& electronics = electronics_of(channel_.id.role);
    double value = noise_ * random_.normal();
    if (unplugged_ == nullptr) {
        value += gain_ * signal(time, blend, body) + hum_.at(time) + disturbance(time, blend, room);
        if (resolution_ > 0) {
            value = resolution_ * std::round(value / resolution_);
        }
        if (room.glitch(time) && feels_the_chest(channel_.id.role)) {
            return electronics.rails.high;
        }
    } else if (unplugged_->kind == EventKind::floating) {
        value += Tone{unplugged_->value.value_or(0), 3}.at(time);
    } else if (unplugged_->kind == EventKind::constant) {
        value = 0;
    } else {
        return unplugged_->kind == EventKind::rail ? electronics.rails.high : missing_sample;
    }
    return std::clamp(static_cast<float>(electronics.bias + electronics.scale * value), electronics.rails.low,
                      electronics.rails.high);
}

double Transducer::disturbance(Seconds time, double blend, const Room& room) const {
    const Role role = channel_.id.role;
    double sum = feels_the_chest(role) || role == Role::airway ? room.baseline(blend) : 0;
    sum += feels_the_chest(role) ? room.on_body(time) : 0;
    sum += feels_the_bed(role) ? room.in_bed(time, blend) : 0;
    if (fan_.size != 0) {
        const double turns = fan_.hz * time + fan_wander_ * sine(0.021 * time);
        sum += fan_.size *
               (sine(turns) + fan_harmonic_ * sine(fan_overtone_ * turns + 0.1) + motor_share_ * sine(23 * time));
    }
    return sum;
}

/// Snoring, and the tremor of a living body between its beats.
double Transducer::vibration(double blend, const Body& body) {
    const Traits& traits = body.traits();
    if (traits.tremor == 0) {
        return 0;
    }
    const bool alive = body.heart_beats() && channel_.id.role != Role::effort;
    const double size = alive ? traits.tremor * traits.sharpness * traits.beat_size : 0;
    const double noise = random_.normal();
    const double change = noise - std::exchange(tremor_, noise);
    return (size + between(&Moment::snore, blend, body)) * change;
}

double Transducer::signal(Seconds time, double blend, const Body& body) {
    const auto slow = [&](double Moment::*field) { return between(field, blend, body); };
    const auto beats = [&](const auto& wave) { return sum_of_beats(time, body, wave); };
    const Traits& traits = body.traits();
    const auto recoil = [&](Seconds since_r, const Beat& beat) { return ballistic_wave(since_r, beat, traits); };
    switch (channel_.id.role) {
        case Role::mat:
            return slow(&Moment::pad) + shaking(time, blend, body) +
                   traits.beat_size * (traits.sharpness * (beats(recoil) + slow(&Moment::ringing)) +
                                       traits.fundamental * beats(swell_wave));
        case Role::chamber:
            return slow(&Moment::chest) + shaking(time, blend, body) + traits.beat_size * beats(thump_wave);
        case Role::sound:
            return microphone_ ? microphone_->sample(time, body) : 0;
        case Role::airway:
            // The heart stirs the air only while no breath is moving it.
            return slow(&Moment::humidity) + droplet_.at(time) +
                   traits.airway_ripple * std::max(0., 1 - 3 * std::abs(slow(&Moment::airflow))) * beats(swell_wave);
        case Role::airway_short:
            return 0.2 * slow(&Moment::humidity) + droplet_.at(time);
        case Role::effort:
            return slow(&Moment::belt) + traits.belt_ripple * beats(swell_wave) + 0.4 * shaking(time, blend, body);
        case Role::ecg:
            return beats(ecg_wave) + 0.08 * slow(&Moment::chest) + 0.8 * slow(&Moment::sway);
        case Role::bcg:
            return beats(recoil) + 0.3 * slow(&Moment::chest) + 6 * slow(&Moment::sway) +
                   0.3 * slow(&Moment::agitator) * sine(31 * time);
        case Role::ppg:
        case Role::ppg_ir:
            return beats(pulse_wave) + 0.15 * slow(&Moment::chest) + 3 * slow(&Moment::sway);
        case Role::ppg_red:
            // Motion moves both colours alike, which is why it drags a careless oximeter to 85%.
            return (110 - body.levels().spo2) / 25 * (beats(pulse_wave) + 0.15 * slow(&Moment::chest)) +
                   3 * slow(&Moment::sway);
        case Role::accel_x:
            return slow(&Moment::accel_x);
        case Role::accel_y:
            return slow(&Moment::accel_y);
        case Role::accel_z:
            return slow(&Moment::accel_z) + 0.01 * slow(&Moment::agitator) * sine(7.3 * time);
        case Role::temperature:
            return body.levels().temperature_c;
        case Role::presence:
            return occupied_ ? 1 : 0;
        case Role::agitator:
            return body.now().agitator > 1 ? 1 : 0;
    }
    return 0;
}

double Transducer::shaking(Seconds time, double blend, const Body& body) {
    double sum = between(&Moment::jolt, blend, body) + between(&Moment::sag, blend, body) + vibration(blend, body);
    if (body.now().restless > 0) {
        sum += body.traits().rustle * between(&Moment::restless, blend, body) * random_.normal();
    }
    if (body.now().agitator > 0) {
        // The motor's buzz, the mattress's ring, and a rocking that looks much like a breath.
        sum += between(&Moment::agitator, blend, body) *
               (0.5 * sine(31 * time) + 0.3 * sine(7.3 * time) + 0.2 * sine(0.8 * time));
    }
    return sum;
}

}  // namespace bedwatch::sim
