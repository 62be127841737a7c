#include "pipeline/alarms/limit_monitor.hpp"

namespace bedwatch::alarms {

void check_limits(const fusion::Vitals& vitals, const AlarmSettings& settings, Conditions& conditions) {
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
    const auto rate_of = [](const fusion::Rhythm& rhythm) {
        return rhythm.rate ? std::optional(rhythm.rate->per_minute) : std::nullopt;
    };
    const Measures& measures = vitals.measures;
    watch(rate_of(vitals.heart), settings.heart_rate, heart_rate_low, heart_rate_high);
    watch(rate_of(vitals.breathing), settings.respiration, respiration_low, respiration_high);
    watch(measures.spo2, settings.spo2, spo2_low, std::nullopt);
    watch(measures.temperature_c, settings.temperature_c, temperature_low, temperature_high);
    watch(measures.systolic_estimate_mmhg, settings.systolic_mmhg, pressure_low, pressure_high);
    watch(measures.relative_cardiac_output, settings.relative_cardiac_output, cardiac_output_low, std::nullopt);

    conditions.set_level(heart_irregular, vitals.heart.irregular ? settings.heart_irregular : std::nullopt);
    conditions.set_level(respiration_irregular,
                         vitals.breathing.irregular ? settings.respiration_irregular : std::nullopt);
    conditions.set(seizure, settings.seizure && vitals.breathing.shaking);
    conditions.set(prone, settings.prone && measures.posture == Posture::prone);
    conditions.set(weak_signal, vitals.breathing.weak);
    conditions.set(sensor_fault, vitals.sensor_fault);
}

}  // namespace bedwatch::alarms
