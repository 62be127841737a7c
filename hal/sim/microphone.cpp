#include "hal/sim/microphone.hpp"

namespace bedwatch::sim {
namespace {

/// Loudness and pitch are worked out this often.
constexpr Seconds change_s = 0.005;

/// A burst's rise, and a fall that lingers.
double swell(double part, double rise_share) {
    const double height = hill(part - rise_share, rise_share, 1 - rise_share);
    return part < rise_share ? height : height * height;
}

}  // namespace

Microphone::Hiss::Hiss(double centre_hz, double width_hz, double rate_hz) {
    const double radius = 1 / (1 + 3.1416 * width_hz / rate_hz);
    first_ = 2 * radius * cosine(std::min(centre_hz / rate_hz, 0.45));
    second_ = radius * radius;
    gain_ = std::sqrt((1 - second_) * ((1 + second_) * (1 + second_) - first_ * first_) / (1 + second_));
}

double Microphone::Hiss::next(Random& random) {
    past_ = {gain_ * random.normal() + first_ * past_[0] - second_ * past_[1], past_[0]};
    return past_[0];
}

void Microphone::Bursts::advance(Seconds now, Random& random) {
    if (event != nullptr && now >= next) {
        began = now;
        lasts_s = length_s * factor(spread * random.normal());
        next = now + lasts_s + gap_s * factor(spread * random.normal()) +
               (random.chance(rest_chance) ? random.between(0.3, 2.5) : 0);
        size = event->strength * factor(spread * random.normal());
        tune = random.normal();
    }
    const double part = (now - began) / lasts_s;
    loudness = part < 1 ? size * factor(roughness * random.normal()) : 0;
}

Microphone::Microphone(const Script& script, double rate_hz)
    : random_(script.seed, 8),
      room_random_(script.seed, 9),
      loop_random_(room_random_),
      rate_hz_(rate_hz),
      breath_hisses_{Hiss(400, 1500, rate_hz), Hiss(400, 1500, rate_hz)},
      room_hisses_{Hiss(200, 600, rate_hz), Hiss(300, 900, rate_hz), Hiss(600, 600, rate_hz)},
      out_loudness_(Traits(script).out_loudness) {
    if (script.varied) {
        vary(script.sleeper);
    }
}

Microphone::Hiss Microphone::any_hiss() {
    const double centre_hz = random_.log_between(80, 900);
    return {centre_hz, random_.log_between(120, 2000), rate_hz_};
}

void Microphone::vary(Sleeper sleeper) {
    breath_hisses_[0] = any_hiss();
    breath_hisses_[1] = random_.chance(0.5) ? breath_hisses_[0] : any_hiss();
    std::ranges::generate(room_hisses_, [this] { return any_hiss(); });
    // A longer loop of rough sound cannot be told from an adult's breath heard on the skin.
    loop_s_ = random_.chance(0.25) ? random_.log_between(1, sleeper == Sleeper::adult ? 1.8 : 6) : forever;
    swell_power_ = random_.between(-1, 0.6);
    crackle_s_ = random_.log_between(0.01, 0.3);
    snore_hz_ = random_.log_between(30, 220);
    heart_sounds_ = random_.chance(0.5) ? random_.log_between(0.5, 30) : 0;
    gust_depth_ = random_.chance(0.5) ? random_.between(0.3, 1) : random_.log_between(0.02, 0.6);
    wave_share_ = random_.between(0.7, 1);
    waves_ = {0, 0, random_.between(0.12, 0.5), random_.between(0.25, 0.6), 0, random_.log_between(0.02, 0.6)};
    clatter_ = {random_.log_between(0.01, 0.7),
                0,
                random_.log_between(0.02, 0.3),
                random_.log_between(0.02, 1.2),
                random_.chance(0.5) ? random_.between(0, 0.3) : 0,
                random_.log_between(0.2, 2)};
    crying_ = {{random_.log_between(0.35, 2), random_.log_between(0.15, 1), 0.15, random_.between(0.2, 0.8),
                random_.between(0, 0.2), random_.between(0, 0.4)},
               random_.between(0.04, 0.25),
               random_.log_between(0.2, 3),
               random_.log_between(0.02, 0.6)};
    talk_ = {{random_.log_between(0.12, 0.9), random_.log_between(0.04, 0.5), 0.3, random_.between(0, 0.7),
              random_.between(0, 0.25)},
             random_.between(0.02, 0.2),
             random_.between(0.5, 1.1),
             random_.log_between(0.03, 0.8)};
    beeps_ = {{random_.log_between(0.08, 2), random_.log_between(0.05, 3), 0.05,
               random_.chance(0.5) ? random_.between(0, 0.8) : 0, random_.between(0, 0.1)},
              random_.chance(0.4) ? random_.between(0, 0.4) : 0,
              random_.between(0, 0.7),
              0,
              random_.chance(0.5) ? random_.between(0.3, 1) : 0};
    if (beeps_.harmony > 0) {
        // Music leaves hardly a gap between its chords.
        beeps_.bursts.gap_s /= 15;
        beeps_.bursts.rest_chance /= 5;
        beeps_.bursts.rise_share = random_.log_between(0.05, 0.4);
        beeps_.glide = random_.between(0.1, 0.4);
    }
    consonant_share_ = random_.chance(0.7) ? random_.log_between(0.1, 2) : 0;
    turbulent_share_ = random_.chance(0.6) ? std::min(1., random_.between(0.5, 1.3)) : 0;
    for (Turbulence& turbulence : turbulences_) {
        turbulence = {random_.log_between(0.01, 0.55), random_.log_between(0.04, 0.45)};
    }
}

double Microphone::loudness_of(const Moment& moment) const {
    const double flow = std::abs(moment.airflow);
    const auto [onset, knee] = turbulences_[moment.airflow < 0 ? 0 : 1];
    const double turbulent = flow > 0 ? moment.depth * std::clamp((flow / moment.depth - onset) / knee, 0., 1.) : 0;
    const double smooth = std::lerp(flow, swell_power_ > 0 ? flow * flow : std::sqrt(flow), std::abs(swell_power_));
    return std::lerp(smooth, turbulent, turbulent_share_);
}

void Microphone::follow(const Schedule& schedule) {
    gusts_ = schedule.find(EventKind::gusts);
    crying_.bursts.event = schedule.find(EventKind::crying);
    talk_.bursts.event = schedule.find(EventKind::talk);
    beeps_.bursts.event = schedule.find(EventKind::beeps);
    waves_.event = schedule.find(EventKind::waves);
    const Seconds wave_s = 60 / schedule.value(EventKind::waves, 1);
    waves_.length_s = wave_share_ * wave_s;
    waves_.gap_s = wave_s - waves_.length_s;
    clatter_.event = schedule.find(EventKind::clatter);
    clatter_.gap_s = 60 / schedule.value(EventKind::clatter, 1);
}

void Microphone::advance(Seconds now, const Body& body) {
    const double unevenness = factor(body.traits().crackle * crackle_wander_.step(random_, change_s / crackle_s_));
    const double loudness = unevenness * loudness_of(body.now());
    const double rustle = 0.5 * body.now().restless;
    breath_loudness_ = {(body.now().airflow < 0 ? loudness : 0) + rustle,
                        body.now().airflow > 0 ? out_loudness_ * loudness : 0};
    snore_ = body.now().airflow < 0 ? 30 * body.now().snore : 0;
    if (heart_sounds_ > 0 && body.beats().size() > 1) {
        const Beat& beat = body.beats().back(body.beats().back().r_peak > now ? 1 : 0);
        const double since = (now - beat.r_peak) / beat.tempo;
        thump_ = heart_sounds_ * (hill(since - 0.05, 0.02, 0.08) + 0.6 * hill(since - 0.36, 0.015, 0.06));
    }
    if (now >= loop_ends_) {
        loop_ends_ = now + loop_s_;
        room_random_ = loop_random_;
        waves_.next = clatter_.next = talk_.bursts.next = beeps_.bursts.next = now;
    }
    if (gusts_ != nullptr) {
        const double share = change_s * gusts_->value.value_or(0) / 60;
        const double change = gust_wander_.step(room_random_, share);
        const double swing = factor(gust_depth_ * change);
        gust_ += std::min(1., 3 * share) * (gusts_->strength * swing * swing - gust_);
    }
    for (Bursts* bursts : {&waves_, &clatter_}) {
        bursts->advance(now, room_random_);
        bursts->loudness *=
            bursts->loudness > 0 ? swell((now - bursts->began) / bursts->lasts_s, bursts->rise_share) : 0;
    }
    for (Voice* voice : {&crying_, &talk_, &beeps_}) {
        Bursts& bursts = voice->bursts;
        bursts.advance(now, voice == &crying_ ? random_ : room_random_);
        if (bursts.loudness > 0 && bursts.event != nullptr) {
            const double part = (now - bursts.began) / bursts.lasts_s;
            bursts.loudness *= std::min(1., std::min(part, 1 - part) / bursts.rise_share);
            // A tune holds each note, and a voice rises and falls within it.
            const double arch = voice == &beeps_ ? 0 : sine(part / 2) - 0.6 + 0.2 * sine(2.3 * now);
            voice->hz = bursts.event->value.value_or(0) * factor(voice->glide * (0.7 * bursts.tune + 2 * arch));
        }
    }
}

double Microphone::sing(Voice& voice) {
    if (voice.bursts.loudness <= 0 || voice.hz <= 0) {
        return 0;
    }
    voice.turns += voice.hz / rate_hz_;
    double sum = voice.breathiness * random_.normal();
    double size = 1;
    for (int harmonic = 1; harmonic <= 8 && harmonic * voice.hz < std::min(rate_hz_ / 2, 1500.); ++harmonic) {
        sum += size * sine(harmonic * voice.turns);
        size *= voice.brightness;
    }
    if (voice.harmony > 0) {
        sum += voice.harmony * (sine(0.5 * voice.turns) + sine(0.63 * voice.turns) + sine(0.75 * voice.turns));
    }
    return voice.bursts.loudness * sum;
}

double Microphone::sample(Seconds time, const Body& body) {
    if (time >= next_change_) {
        next_change_ = time + change_s - 1e-9;
        advance(time, body);
    }
    const auto hiss = [this](Hiss& source, double loudness) {
        return loudness > 0 ? loudness * source.next(random_) : 0;
    };
    const double flutter =
        snore_ > 0 ? snore_ * hill(sine(snore_hz_ * (time + 0.01 * sine(0.9 * time))) - 1, 0.7, 0.7) : 0;
    double sum = hiss(breath_hisses_[0], breath_loudness_[0] + flutter / 3) + flutter;
    sum += hiss(breath_hisses_[1], breath_loudness_[1]);
    sum += hiss(room_hisses_[0], gusts_ != nullptr ? gust_ : 0);
    sum += hiss(room_hisses_[1], waves_.loudness);
    const Bursts& word = talk_.bursts;
    const Seconds after_word_s = time - word.began - word.lasts_s;
    const bool consonant = word.tune > -1 && after_word_s > 0 && after_word_s < std::min(word.gap_s, 0.25);
    sum += hiss(room_hisses_[2], clatter_.loudness + (consonant ? consonant_share_ * word.size : 0));
    for (Voice* voice : {&crying_, &talk_, &beeps_}) {
        sum += sing(*voice);
    }
    sum += thump_ > 0 ? thump_ * (sine(70 * time) + 0.1 * random_.normal()) : 0;
    return sum + (body.now().agitator > 0 ? 0.5 * body.now().agitator * sine(140 * time) : 0);
}

}  // namespace bedwatch::sim
