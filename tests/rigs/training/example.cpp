#include "tests/rigs/training/example.hpp"

#include "hal/sim/schedule.hpp"
#include "hal/sim/simulated_bed.hpp"
#include "hal/sim/traits.hpp"
#include "pipeline/airflow/loudness.hpp"
#include "pipeline/dsp/resampler.hpp"
#include "pipeline/input/analyser.hpp"
#include "pipeline/respiration/blank_joiner.hpp"
#include "pipeline/respiration/breath_features.hpp"

namespace bedwatch::training {
namespace {

using namespace respiration;

/// The hub leaves out this much more than a burst.
constexpr Seconds ringing_s = 0.5;

/// The truth at one half frame.
struct Fact {
    int direction = 0;
    Answer breath = Answer::no;  ///< whether the newest breath counts as one
    bool moving = false;
    bool blank = false;
    Answer disturbed = Answer::no;
    float breath_loudness = 0;
};

struct Recording final : SampleSink {
    std::vector<float> samples;
    std::vector<Fact> facts;
    void push(const SampleBlock& block) override {
        samples.insert(samples.end(), block.samples.begin(), block.samples.end());
    }
};

Answer answer(bool yes) { return yes ? Answer::yes : Answer::no; }

Answer between(double value, double no_below, double yes_above) {
    return value > no_below && value < yes_above ? Answer::either : answer(value >= yes_above);
}

bool agitated(const Episode& episode, Seconds from, Seconds to) {
    return std::ranges::any_of(episode.agitation,
                               [&](const Spell& burst) { return burst.from < to && burst.to > from; });
}

/// Whether what comes from outside is as strong as the breaths.
Answer disturbance(const Episode& episode, const sim::Schedule& schedule) {
    using enum sim::EventKind;
    const auto strength = [&](sim::EventKind kind) { return schedule.holds(kind) ? schedule.find(kind)->strength : 0; };
    const sim::SimulatedChannel& channel = episode.script.channels[0];
    if (channel.id.role == Role::sound) {
        const double hiss = 0.05 * episode.script.noise * schedule.value(noise, 1) / channel.gain;
        const double loudest = std::max({strength(gusts), strength(waves), strength(talk), strength(beeps), hiss,
                                         schedule.value(movement, 0), strength(crying)});
        return between(loudest, 0.75, 2);
    }
    const double swing = 2 * strength(rocking) + 0.4 * strength(fan);
    return between(swing / channel.gain / std::max(std::abs(schedule.value(gain, 1)), 1.), 0.55, 0.8);
}

Recording record(const Episode& episode, Seconds half_frame_s) {
    Recording recording;
    sim::SimulatedBed bed(episode.script);
    sim::Schedule schedule(episode.script);
    const Role role = episode.script.channels[0].id.role;
    const double out_loudness = sim::Traits(episode.script).out_loudness;
    // In sound, the louder half of a breath is its rise.
    const bool rises_when_filling = role == Role::sound ? out_loudness < 1 : role != Role::airway;
    for (Seconds now = half_frame_s; bed.read_until(now, recording); now += half_frame_s) {
        bed.set_agitator(agitated(episode, now, now) ? sim::Shake::strong : sim::Shake::none);
        schedule.advance(now, sim::Shake::none);
        const sim::Truth truth = bed.truth();
        const double gain = schedule.value(sim::EventKind::gain, 1);
        const Answer disturbed = disturbance(episode, schedule);
        const bool crying = schedule.holds(sim::EventKind::crying);
        const bool drowned = now >= episode.drowned.from && now < episode.drowned.to;
        recording.facts.push_back(
            {(gain > 0) == rises_when_filling ? truth.chest_direction : -truth.chest_direction,
             between(truth.breath_depth, apnea_depth, drowned ? sim::forever : least_breath_depth),
             role == Role::sound ? crying : truth.moving && role != Role::airway,
             agitated(episode, now - ringing_s, now), disturbed,
             static_cast<float>(std::sqrt(std::max(-truth.airflow, out_loudness * truth.airflow)))});
    }
    const double rate_hz = bed.channels()[0].rate_hz;
    if (static_cast<double>(recording.samples.size()) < rate_hz * (episode.script.duration - 1)) {
        throw std::logic_error("episode " + std::to_string(episode.script.seed) + " has samples that are not numbers");
    }
    if (rate_hz < body_rate_hz) {
        const float first = recording.samples.front();
        std::ranges::for_each(recording.samples, [first](float& sample) { sample -= first; });
        dsp::Resampler resampler(rate_hz, body_rate_hz);
        const std::span<const float> resampled = resampler.process(recording.samples);
        recording.samples.assign(resampled.begin(), resampled.end());
    }
    return recording;
}

/// One value for the end of each half frame: the mean over three of them, centred a little later, since the trace
/// lags the sound.
std::vector<float> smoothed(std::span<const float> trace, Seconds half_frame_s) {
    const auto stride = static_cast<std::size_t>(std::lround(half_frame_s * body_rate_hz));
    std::vector<float> means;
    for (; trace.size() >= 3 * stride; trace = trace.subspan(stride)) {
        means.push_back(std::reduce(trace.begin(), trace.begin() + static_cast<std::ptrdiff_t>(3 * stride)) /
                        static_cast<float>(3 * stride));
    }
    return means;
}

/// A breath that cannot be heard is no evidence. How well it is heard is the correlation, over half a minute of an
/// adult's, between its true loudness and that of the whole sound.
void discount_inaudible(std::span<Fact> facts, std::span<const float> levels, Profile profile) {
    constexpr std::size_t reach = 100;
    // An adult may have a microphone on the skin, where rubbing hides much of each breath.
    const Range doubtful = profile == Profile::adult ? Range{0.2, 0.35} : Range{0.5, 0.65};
    const std::size_t count = std::min(facts.size(), levels.size());
    for (std::size_t half = 0; half < count; ++half) {
        const std::size_t first = half - std::min(half, reach);
        const std::size_t last = std::min(half + reach, count);
        std::array<double, 5> sums{};
        double length = 0;
        for (std::size_t index = first; index < last; ++index) {
            // A loud spell says nothing of the quiet beside it.
            const auto alike = [&](const Fact& fact) { return fact.disturbed == facts[half].disturbed && !fact.blank; };
            if (!std::ranges::all_of(
                    facts.first(std::min(index + 4, count)).subspan(index - std::min<std::size_t>(index, 3)), alike)) {
                continue;
            }
            ++length;
            const double breath = facts[index].breath_loudness;
            const double level = levels[index];
            sums = {sums[0] + breath, sums[1] + level, sums[2] + breath * breath, sums[3] + level * level,
                    sums[4] + breath * level};
        }
        const double correlation =
            (length * sums[4] - sums[0] * sums[1]) /
            std::sqrt((length * sums[2] - sums[0] * sums[0]) * (length * sums[3] - sums[1] * sums[1]) + 1e-9);
        if (const Answer heard = between(correlation, doubtful.low, doubtful.high);
            heard != Answer::yes && facts[half].breath != Answer::no) {
            facts[half].breath = heard;
        }
    }
}

/// Works out the answers from the facts, one half frame at a time.
class Marker {
public:
    explicit Marker(std::span<const Fact> facts) : facts_(facts) {}

    void mark(std::size_t half, std::array<Answer, judgement_count>& answers) {
        const Fact& fact = facts_[half];
        const auto near =
            facts_.first(std::min(half + 3, facts_.size())).subspan(half - std::min<std::size_t>(half, 4));
        const bool near_movement = std::ranges::any_of(near, &Fact::moving);
        const bool unclear = near_movement || fact.blank || fact.breath == Answer::either;
        const int direction = fact.breath == Answer::no ? 0 : fact.direction;
        answers[rising + half % 2] = unclear && direction != 0 ? Answer::either : answer(direction > 0);
        answers[falling + half % 2] = unclear && direction != 0 ? Answer::either : answer(direction < 0);
        answers[moving] = near_movement && !fact.moving ? Answer::either : answer(fact.moving);
        answers[disturbed] = fact.disturbed;

        const bool began = std::exchange(direction_, direction) != direction && direction != 0;
        since_any_ = began ? 0 : since_any_ + 1;
        since_clear_ = began && !unclear ? 0 : since_clear_ + 1;
        for (std::size_t look = 0; look < look_back_frames.size(); ++look) {
            const std::size_t span = 2 * look_back_frames[look];
            answers[breathed + look] =
                since_any_ < span && since_clear_ >= span ? Answer::either : answer(since_clear_ < span);
        }
    }

private:
    std::span<const Fact> facts_;
    int direction_ = 0;
    std::size_t since_any_ = 2 * look_back_frames.back();
    std::size_t since_clear_ = 2 * look_back_frames.back();
};

}  // namespace

std::vector<Frame> frames_of(const Episode& episode) {
    const Role role = episode.script.channels[0].id.role;
    BreathFeatures features(episode.profile, role);
    Recording recording = record(episode, features.frame_s() / 2);
    BlankJoiner joiner;
    airflow::Loudness loudness(defaults_for(episode.profile).detection.breaths_per_minute);
    std::vector<Frame> frames;
    frames.reserve(recording.facts.size() / 2);
    std::vector<float> trace;
    const double rate_hz = role == Role::sound ? airflow::Loudness::sound_rate_hz : body_rate_hz;
    const auto per_step = static_cast<std::size_t>(std::lround(rate_hz * step_s));
    for (std::size_t first = 0; first + per_step <= recording.samples.size(); first += per_step) {
        const Seconds start = static_cast<double>(first) / rate_hz;
        const bool blank = agitated(episode, start - ringing_s, start + step_s);
        const auto samples = std::span(recording.samples).subspan(first, per_step);
        const SensedStep step =
            joiner.join(role == Role::sound ? loudness.process(samples, blank) : sensed_from(samples, role, blank));
        trace.insert(trace.end(), step.trace.begin(), step.trace.end());
        if (features.push(step)) {
            frames.push_back({features.frame(), {}});
        }
    }
    if (role == Role::sound) {
        discount_inaudible(recording.facts, smoothed(trace, features.frame_s() / 2), episode.profile);
    }
    Marker marker(recording.facts);
    for (std::size_t half = 0; half / 2 + judging_delay_frames < frames.size(); ++half) {
        marker.mark(half, frames[half / 2 + judging_delay_frames].answers);
    }
    return frames;
}

}  // namespace bedwatch::training
