#include "pipeline/alarms/limit_watch.hpp"

namespace bedwatch::alarms {

void watch_limits(const vitals::Findings& findings, const AlarmSettings& settings, Conditions& conditions) {
    using enum AlarmKind;
    const auto watch = [&](std::optional<float> value, const Limits& limits, AlarmKind low,
                           std::optional<AlarmKind> high) {
        for (const auto& [kind, limit] : {std::pair(std::optional(low), limits.low), std::pair(high, limits.high)}) {
            if (!kind || !limit) {
                continue;
            }
            if (value) {
                conditions.set(*kind, kind == low ? *value < *limit : *value > *limit);
            } else {
                conditions.set_unknown(*kind);
            }
        }
    };
    const auto rate_of = [](const vitals::RhythmFinding& rhythm) {
        return rhythm.rate ? std::optional(rhythm.rate->per_minute) : std::nullopt;
    };
    const Measures& measures = findings.measures;
    watch(rate_of(findings.heart), settings.heart_rate, heart_rate_low, heart_rate_high);
    watch(rate_of(findings.breathing), settings.respiration, respiration_low, respiration_high);
    watch(measures.spo2, settings.spo2, spo2_low, std::nullopt);
    watch(measures.temperature_c, settings.temperature_c, temperature_low, temperature_high);
    watch(measures.systolic_estimate_mmhg, settings.systolic_mmhg, pressure_low, pressure_high);
    watch(measures.relative_cardiac_output, settings.relative_cardiac_output, cardiac_output_low, std::nullopt);

    conditions.set_level(heart_irregular, findings.heart.irregular ? settings.heart_irregular : std::nullopt);
    conditions.set_level(respiration_irregular,
                         findings.breathing.irregular ? settings.respiration_irregular : std::nullopt);
    conditions.set(seizure, settings.seizure && findings.breathing.shaking);
    conditions.set(prone, settings.prone && measures.posture == Posture::prone);
    conditions.set(weak_signal, findings.breathing.weak);
    conditions.set(sensor_fault, findings.sensor_fault);
}

}  // namespace bedwatch::alarms
