#include "pipeline/vitals/fusion.hpp"

#include <cmath>

namespace bedwatch::vitals {
namespace {

/// A source under this share of the best quality is noise beside it, and cannot put off an alarm.
constexpr float trusted_share = 0.5F;

/// How much better a source must be to take the lead, so that the trace does not flit between pads.
constexpr float takeover_ratio = 1.2F;

/// Rates this close are the same rhythm.
constexpr float agreement = 0.1F;

/// When another rate has this share of the winner's support, neither is shown.
constexpr float contested_share = 0.9F;

/// A sensor that has felt no movement for this long is calm.
constexpr Seconds calm_after_s = 5;

/// While a calm sensor sees no rhythm, movement at another stands in for it only this long.
constexpr Seconds lone_movement_s = 8;

bool agree(float left, float right) { return std::abs(left - right) <= agreement * std::max(left, right); }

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

void Fusion::update(Seconds now, std::span<const Witness> witnesses, const input::Disturbance& agitator,
                    RhythmFinding& finding) {
    choose_leader(witnesses);
    finding.last_event = std::min(newest_sign(witnesses, agitator), now);
    Seconds movement = never;
    bool calm_witness = false;
    finding.in_sight = false;
    finding.shaking = false;
    finding.weak = leader_ != nullptr;
    for (const Witness& witness : witnesses) {
        if (!trusts(witness)) {
            continue;
        }
        const RhythmReport& report = *witness.report;
        finding.shaking |= report.shaking;
        finding.weak &= report.weak;
        if (!witness.gives_signs) {
            continue;
        }
        if (!agitator.at(report.last_movement)) {
            movement = std::max(movement, std::min(report.last_movement, now));
        }
        calm_witness |= witness.in_sight && report.tracking && now - report.last_movement > calm_after_s;
        finding.in_sight |= witness.in_sight;
    }
    finding.last_movement = std::max(
        finding.last_movement, calm_witness ? std::min(movement, finding.last_event + lone_movement_s) : movement);
    finding.rate = agreed_rate(now, witnesses);
    finding.quality = leader_ != nullptr ? std::optional(best_quality_) : std::nullopt;
    finding.irregular = leader_ != nullptr && leader_->irregular;

    report_ = leader_ != nullptr ? *leader_ : RhythmReport{};
    finding.last_counted = report_.last_event();
    report_.last_movement = movement;
    report_.per_minute = finding.rate ? std::optional(finding.rate->per_minute) : std::nullopt;
    report_.confidence = finding.rate ? finding.rate->confidence : 0;
}

void Fusion::choose_leader(std::span<const Witness> witnesses) {
    const RhythmReport* best = nullptr;
    bool leader_present = false;
    for (const Witness& witness : witnesses) {
        leader_present |= witness.report == leader_;
        if (best == nullptr || witness.report->quality > best->quality) {
            best = witness.report;
        }
    }
    best_quality_ = best != nullptr ? best->quality : 0;
    if (!leader_present || best_quality_ > takeover_ratio * leader_->quality) {
        leader_ = best;
    }
}

/// Worked out anew at each step, since a source may take back what it said.
Seconds Fusion::newest_sign(std::span<const Witness> witnesses, const input::Disturbance& agitator) {
    const auto still_stands = [this](const Witness& witness) {
        return witness.report == newest_from_ && trusts(witness) && witness.gives_signs &&
               !witness.report->events.empty();
    };
    if (std::ranges::none_of(witnesses, still_stands)) {
        inherited_ = newest_;
    }
    newest_ = inherited_;
    newest_from_ = nullptr;
    for (const Witness& witness : witnesses) {
        if (const Seconds sign = last_sign(*witness.report, agitator);
            sign > newest_ && trusts(witness) && witness.gives_signs) {
            newest_ = sign;
            newest_from_ = witness.report;
        }
    }
    return newest_;
}

bool Fusion::trusts(const Witness& witness) const { return witness.report->quality >= trusted_share * best_quality_; }

std::optional<Reading> Fusion::agreed_rate(Seconds now, std::span<const Witness> witnesses) const {
    FixedVector<Reading, 2 * max_channels> offers;
    const bool any_gives_signs = std::ranges::any_of(witnesses, &Witness::gives_signs);
    for (const Witness& witness : witnesses) {
        const RhythmReport& report = *witness.report;
        if (report.per_minute && trusts(witness) && witness.gives_signs == any_gives_signs &&
            now - std::max(report.last_event(), report.last_effort) < stale_after_s_) {
            offers.push_back({*report.per_minute, report.confidence, witness.channel});
        }
    }
    const auto support = [&](const Reading& offer) {
        float sum = 0;
        for (const Reading& other : offers) {
            sum += agree(offer.per_minute, other.per_minute) ? other.confidence : 0;
        }
        return sum;
    };
    const Reading* winner = std::ranges::max_element(
        offers, {}, [&](const Reading& offer) { return std::pair(support(offer), offer.confidence); });
    const auto contests = [&](const Reading& offer) {
        return !agree(offer.per_minute, winner->per_minute) && support(offer) >= contested_share * support(*winner);
    };
    if (offers.empty() || std::ranges::any_of(offers, contests)) {
        return std::nullopt;
    }
    return *winner;
}

}  // namespace bedwatch::vitals
