#include "pipeline/alarms/limit_monitor.hpp"

#include "pipeline/dsp/rhythm.hpp"

namespace bedwatch::alarms {

void check_limits(const fusion::Vitals& vitals, const BreathPattern& pattern, const AlarmSettings& settings,
                  Conditions& conditions) {
    using enum AlarmKind;
    const auto check = [&](AlarmKind kind, bool enabled, bool known, bool present) {
        if (!enabled || known) {
            conditions.set(kind, enabled && present);
        }
    };
    const auto below = [&](AlarmKind kind, std::optional<float> value, std::optional<double> limit) {
        check(kind, limit.has_value(), value.has_value(), value < limit);
    };
    const auto above = [&](AlarmKind kind, std::optional<float> value, std::optional<double> limit) {
        check(kind, limit.has_value(), value.has_value(), value > limit);
    };
    const auto rate_of = [](const fusion::Rhythm& rhythm) {
        return rhythm.rate ? std::optional(rhythm.rate->per_minute) : std::nullopt;
    };
    const Measures& measures = vitals.measures;
    const std::optional<float> heart_rate = rate_of(vitals.heart);
    below(heart_rate_very_low, heart_rate, settings.heart_rate_very_low);
    // A heart that hovers at the limit must not turn the siren on and off.
    if (heart_rate && settings.heart_rate_very_low && heart_rate >= settings.heart_rate_very_low &&
        *heart_rate < dsp::rate_slack * *settings.heart_rate_very_low && heart_rate < settings.heart_rate.low) {
        conditions.set_as(heart_rate_very_low, Condition::Is::easing);
    }
    below(heart_rate_low, heart_rate, settings.heart_rate.low);
    above(heart_rate_high, heart_rate, settings.heart_rate.high);
    above(respiration_high, rate_of(vitals.breathing), settings.respiration.high);
    below(spo2_low, measures.spo2, settings.spo2.low);
    below(temperature_low, measures.temperature_c, settings.temperature_c.low);
    above(temperature_high, measures.temperature_c, settings.temperature_c.high);
    below(pressure_low, measures.systolic_estimate_mmhg, settings.systolic_mmhg.low);
    above(pressure_high, measures.systolic_estimate_mmhg, settings.systolic_mmhg.high);
    below(cardiac_output_low, measures.relative_cardiac_output, settings.relative_cardiac_output.low);
    check(prone, settings.prone, measures.posture.has_value(), measures.posture == Posture::prone);
    const bool still = vitals.shaking == false && vitals.breathing.status == SourceStatus::following;
    check(seizure, settings.seizure, still || vitals.shaking == true, !still);

    // Breaths too far apart to give a rate are under any limit, and a rate left over from before them is not normal.
    const std::optional<float> breath_rate = rate_of(vitals.breathing);
    const bool slow = pattern.sparse() || (breath_rate && breath_rate < settings.respiration.low);
    check(respiration_low, settings.respiration.low.has_value(), slow || (breath_rate && pattern.steady()), slow);

    const auto check_rhythm = [&](AlarmKind kind, const fusion::Rhythm& rhythm, std::optional<int> level) {
        if (!level || rhythm.irregular || rhythm.rate) {
            conditions.set_level(kind, rhythm.irregular ? level : std::nullopt);
        }
    };
    check_rhythm(heart_irregular, vitals.heart, settings.heart_irregular);
    check_rhythm(respiration_irregular, vitals.breathing, settings.respiration_irregular);
    conditions.set(spo2_not_monitored, settings.spo2.low && measures.has_oximeter && !measures.spo2);
    conditions.set(pressure_not_monitored,
                   (settings.systolic_mmhg.low || settings.systolic_mmhg.high) && !measures.systolic_estimate_mmhg);
    conditions.set(weak_signal, vitals.breathing.weak);
}

}  // namespace bedwatch::alarms
