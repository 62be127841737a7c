#include "pipeline/fusion/fusion.hpp"

#include <cmath>
#include "pipeline/dsp/beat_rate.hpp"
#include "pipeline/dsp/rhythm.hpp"

namespace bedwatch::fusion {
namespace {

/// A source under this share of the best quality is noise beside it, and cannot put off an alarm.
constexpr float trusted_share = 0.5F;

/// When another rate has this share of the winner's support, neither is shown.
constexpr float contested_share = 0.9F;

/// A sensor that has felt no movement for this long is calm.
constexpr Seconds calm_after_s = 5;

/// While a calm sensor sees no rhythm, movement at another stands in for it only this long.
constexpr Seconds lone_movement_s = 8;

/// No rate is shown from an older breath. It is longer than one period at the slowest rate that any profile measures.
constexpr Seconds breath_stale_after_s = 20;

bool agree(float left, float right) { return std::max(left, right) <= dsp::rate_slack * std::min(left, right); }

Seconds last_sign(const RhythmReport& report, const input::Disturbance& agitator) {
    const Seconds effort = agitator.at(report.last_effort) ? never : report.last_effort;
    for (std::size_t age = 0; age < report.events.size(); ++age) {
        if (!agitator.at(report.events.back(age))) {
            return std::max(effort, report.events.back(age));
        }
    }
    return effort;
}

}  // namespace

void Fusion::update(Seconds now, std::span<const SourceInput> inputs, const input::Disturbance& agitator,
                    Rhythm& rhythm) {
    choose_leader(inputs);
    rhythm.status = SourceStatus::absent;
    for (const SourceInput& input : inputs) {
        if (input.report != nullptr && !trusts(input) && input.state->status() > SourceStatus::backup) {
            input.state->reason = SourceReason::outweighed;
        }
        if (rhythm.status == SourceStatus::absent || input.state->reason > rhythm.reason) {
            rhythm.reason = input.state->reason;
            rhythm.status = input.state->status();
        }
    }
    rhythm.last_event = std::min(newest_sign(inputs, agitator), now);
    Seconds movement = never;
    bool calm_input = false;
    bool shaking = false;
    rhythm.weak = leader_ != nullptr;
    for (const SourceInput& input : inputs) {
        if (!trusts(input)) {
            continue;
        }
        const RhythmReport& report = *input.report;
        shaking |= report.shaking;
        rhythm.weak &= report.weak;
        if (input.state->status() > SourceStatus::backup && !agitator.at(report.last_movement)) {
            movement = std::max(movement, std::min(report.last_movement, now));
        }
        calm_input |= input.state->status() == SourceStatus::following && now - report.last_movement > calm_after_s;
    }
    rhythm.last_movement =
        std::max(rhythm.last_movement, calm_input ? std::min(movement, rhythm.last_event + lone_movement_s) : movement);
    rhythm.rate = agreed_rate(now, inputs);
    rhythm.quality = leader_ != nullptr ? std::optional(best_quality_) : std::nullopt;
    rhythm.irregular = leader_ != nullptr && leader_->irregular;
    rhythm.unlike_before = leader_ != nullptr && leader_->unlike_before;

    report_ = leader_ != nullptr ? *leader_ : RhythmReport{};
    rhythm.last_counted = newest_counted(inputs);
    report_.last_movement = movement;
    report_.shaking = shaking;
    report_.per_minute = rhythm.rate ? std::optional(rhythm.rate->per_minute) : std::nullopt;
    report_.confidence = rhythm.rate ? rhythm.rate->confidence : 0;
}

void Fusion::choose_leader(std::span<const SourceInput> inputs) {
    const RhythmReport* best = nullptr;
    bool leader_present = false;
    for (const SourceInput& input : inputs) {
        if (input.report == nullptr) {
            continue;
        }
        leader_present |= input.report == leader_;
        if (best == nullptr || input.report->quality > best->quality) {
            best = input.report;
        }
    }
    best_quality_ = best != nullptr ? best->quality : 0;
    if (!leader_present || best_quality_ > dsp::takeover_ratio * leader_->quality) {
        leader_ = best;
    }
}

/// Worked out anew at each step, since a source may take back what it said.
Seconds Fusion::newest_sign(std::span<const SourceInput> inputs, const input::Disturbance& agitator) {
    const auto still_stands = [this](const SourceInput& input) {
        return input.report == newest_from_ && counts(input) && !input.report->events.empty();
    };
    if (std::ranges::none_of(inputs, still_stands)) {
        inherited_ = newest_;
    }
    newest_ = inherited_;
    newest_from_ = nullptr;
    for (const SourceInput& input : inputs) {
        if (const Seconds sign = counts(input) ? last_sign(*input.report, agitator) : never; sign > newest_) {
            newest_ = sign;
            newest_from_ = input.report;
        }
    }
    return newest_;
}

/// Two sources date one breath differently, so another's count only when the leader has missed a whole one.
Seconds Fusion::newest_counted(std::span<const SourceInput> inputs) const {
    Seconds newest = never;
    for (const SourceInput& input : inputs) {
        const std::size_t age = input.report == leader_ ? 0 : 1;
        if (counts(input) && age < input.report->events.size()) {
            newest = std::max(newest, input.report->events.back(age));
        }
    }
    return newest;
}

bool Fusion::trusts(const SourceInput& input) const {
    return input.report != nullptr && input.report->quality >= trusted_share * best_quality_;
}

/// OK rests on breaths, so those must come from a source that follows the sleeper. Any plain beat refutes an asystole.
bool Fusion::counts(const SourceInput& input) const {
    return trusts(input) && input.state->status() > SourceStatus::backup &&
           (of_ == Of::beats || input.report->following());
}

std::optional<Reading> Fusion::agreed_rate(Seconds now, std::span<const SourceInput> inputs) {
    offers_.clear();
    const Seconds stale_after_s = of_ == Of::beats ? dsp::BeatRate::window_s : breath_stale_after_s;
    const bool any_counts = std::ranges::any_of(inputs, [this](const SourceInput& input) { return counts(input); });
    for (const SourceInput& input : inputs) {
        if (!trusts(input) || counts(input) != any_counts) {
            continue;
        }
        const RhythmReport& report = *input.report;
        if (report.per_minute && now - std::max(report.last_event(), report.last_effort) < stale_after_s) {
            offers_.push_back({*report.per_minute, report.confidence, input.state->channel});
        }
    }
    const auto support = [&](const Reading& offer) {
        float sum = 0;
        for (const Reading& other : offers_) {
            sum += agree(offer.per_minute, other.per_minute) ? other.confidence : 0;
        }
        return sum;
    };
    const Reading* winner = std::ranges::max_element(
        offers_, {}, [&](const Reading& offer) { return std::pair(support(offer), offer.confidence); });
    const auto contests = [&](const Reading& offer) {
        return !agree(offer.per_minute, winner->per_minute) && support(offer) >= contested_share * support(*winner);
    };
    if (offers_.empty() || std::ranges::any_of(offers_, contests)) {
        return std::nullopt;
    }
    return *winner;
}

}  // namespace bedwatch::fusion
