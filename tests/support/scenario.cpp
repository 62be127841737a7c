#include "tests/support/scenario.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

namespace bedwatch::testing {
namespace {

constexpr std::int64_t steps_per_s = 10;

class AlteringSink final : public SampleSink {
public:
    AlteringSink(const std::vector<Channel>& channels, const Scenario::Alteration& alteration, SampleSink& next)
        : channels_(channels), alteration_(alteration), next_(next) {}

    void push(const SampleBlock& block) override {
        std::vector<float> samples(block.samples.begin(), block.samples.end());
        alteration_(channels_[block.channel], block.start, samples);
        next_.push({block.channel, block.start, block.rate_hz, samples});
    }

private:
    const std::vector<Channel>& channels_;
    const Scenario::Alteration& alteration_;
    SampleSink& next_;
};

std::uint64_t bit_of(AlarmKind kind) { return std::uint64_t{1} << static_cast<unsigned>(kind); }

RateScore score_rate(const Scenario& scenario, std::optional<Reading> Status::*shown,
                     std::optional<double> sim::Truth::*truth, double tolerance, Seconds from, Seconds to) {
    const auto judged = [&](bool right) {
        return [=](const Snapshot& second) {
            const auto& reading = second.status.*shown;
            const auto& rate = second.truth.*truth;
            return reading && rate &&
                   (std::abs(reading->per_minute - *rate) <= std::max(tolerance, *rate / 10)) == right;
        };
    };
    const double known =
        scenario.percent([&](const Snapshot& second) { return (second.truth.*truth).has_value(); }, from, to);
    return {100 * scenario.percent(judged(true), from, to) / known,
            100 * scenario.percent(judged(false), from, to) / known};
}

}  // namespace

PipelineSettings settings_for(Sleeper sleeper) {
    constexpr std::array profiles{Profile::infant, Profile::child, Profile::adult, Profile::classic};
    return defaults_for(profiles.at(static_cast<std::size_t>(sleeper)));
}

Scenario::Scenario(const sim::Script& script) : Scenario(script, settings_for(script.sleeper)) {}

Scenario::Scenario(const sim::Script& script, const PipelineSettings& settings, Fitted fitted)
    : bed_(script),
      settings_(settings),
      pipeline_(std::in_place, settings, bed_.channels(), 0, fitted),
      fitted_(fitted) {}

Scenario& Scenario::run_until(Seconds time) {
    while (steps_ < std::llround(time * steps_per_s)) {
        step();
    }
    return *this;
}

void Scenario::restart() {
    const Checkpoint checkpoint = pipeline_->checkpoint();
    pipeline_.emplace(settings_, bed_.channels(), static_cast<double>(steps_) / steps_per_s, fitted_);
    pipeline_->restore(checkpoint);
}

void Scenario::step() {
    const Seconds now = static_cast<double>(++steps_) / steps_per_s;
    if (alteration_) {
        AlteringSink sink(bed_.channels(), alteration_, *pipeline_);
        bed_.read_until(now, sink);
    } else {
        bed_.read_until(now, *pipeline_);
    }
    pipeline_->advance(now);

    const Outputs& outputs = pipeline_->outputs();
    const Shake shake = outputs.agitation == Agitation::strong ? Shake::strong : Shake::gentle;
    bed_.set_agitator(fitted_.agitator && outputs.agitator ? shake : Shake::none);
    note_phase(now);
    if (steps_ % steps_per_s == 0) {
        seconds_.push_back({status(), bed_.truth()});
    }
}

void Scenario::note_phase(Seconds now) {
    const Outputs& outputs = pipeline_->outputs();
    Phase phase{now, status().state, 0, outputs.agitation != Agitation::off,
                outputs.siren && outputs.sound != Sound::cue};
    for (const Alarm& alarm : status().alarms) {
        phase.active_alarms |= alarm.active ? bit_of(alarm.kind) : 0;
    }
    const auto key = [](const Phase& of) { return std::tie(of.state, of.active_alarms, of.agitating, of.siren); };
    if (phases_.empty() || key(phases_.back()) != key(phase)) {
        phases_.push_back(phase);
    }
}

Seconds Scenario::first_phase(const std::function<bool(const Phase&)>& holds, Seconds from) const {
    for (std::size_t index = 0; index < phases_.size(); ++index) {
        const bool over = index + 1 < phases_.size() && phases_[index + 1].since <= from;
        if (!over && holds(phases_[index])) {
            return std::max(from, phases_[index].since);
        }
    }
    return forever;
}

Seconds Scenario::first(State state, Seconds from) const {
    return first_phase([&](const Phase& phase) { return phase.state == state; }, from);
}

Seconds Scenario::first(AlarmKind kind, Seconds from) const {
    return first_phase([&](const Phase& phase) { return (phase.active_alarms & bit_of(kind)) != 0; }, from);
}

Seconds Scenario::first_alert(Seconds from) const {
    return first_phase([](const Phase& phase) { return phase.state >= State::alert0; }, from);
}

Seconds Scenario::first_agitation(Seconds from) const { return first_phase(&Phase::agitating, from); }

Seconds Scenario::first_siren(Seconds from) const { return first_phase(&Phase::siren, from); }

const Snapshot& Scenario::at(Seconds second) const { return seconds_.at(static_cast<std::size_t>(second) - 1); }

double Scenario::percent(const std::function<bool(const Snapshot&)>& holds, Seconds from, Seconds to) const {
    double all = 0;
    double matching = 0;
    for (std::size_t index = 0; index < seconds_.size(); ++index) {
        const auto second = static_cast<Seconds>(index + 1);
        if (second >= from && second <= to) {
            all += 1;
            matching += holds(seconds_[index]) ? 1 : 0;
        }
    }
    return 100 * matching / all;  // Not a number for an empty span, which fails any comparison.
}

double Scenario::percent(State state, Seconds from, Seconds to) const {
    return percent([&](const Snapshot& second) { return second.status.state == state; }, from, to);
}

double Scenario::percent_alerting(Seconds from, Seconds to) const {
    const auto alerting = [](const Snapshot& second) {
        return second.status.state == State::alert1 || second.status.state == State::alert2;
    };
    return percent(alerting, from, to);
}

RateScore Scenario::heart_rate(Seconds from, Seconds to) const {
    return score_rate(*this, &Status::heart_rate, &sim::Truth::heart_rate, 5, from, to);
}

RateScore Scenario::breath_rate(Seconds from, Seconds to) const {
    return score_rate(*this, &Status::respiration_rate, &sim::Truth::breath_rate, 2, from, to);
}

std::string Scenario::timeline() const {
    std::ostringstream text;
    const Phase* last = nullptr;
    for (const Phase& phase : phases_) {
        if (last != nullptr && last->state == phase.state && last->active_alarms == phase.active_alarms) {
            continue;
        }
        last = &phase;
        text << '\n' << phase.since << " s " << name(phase.state);
        for (std::size_t index = 0; index < alarm_kind_count; ++index) {
            const auto kind = static_cast<AlarmKind>(index);
            if ((phase.active_alarms & bit_of(kind)) != 0) {
                text << ' ' << name(kind);
            }
        }
    }
    return text.str();
}

}  // namespace bedwatch::testing
