#include "pipeline/vitals/breath/breath_band.hpp"

#include <algorithm>

namespace bedwatch::vitals::breath {
namespace {

/// The upper edge, in fastest breathing rates. The heartbeat lies just above.
constexpr double headroom = 1.2;
/// Infants pant in bursts well over their mean rate, and their belts carry little heartbeat.
constexpr double infant_belt_headroom = 1.7;
/// The filter's delay, in cycles of its upper edge: it has shut by 1.6 times the edge.
constexpr double delay_cycles = 1.3;
/// A set band comes with `classic`, whose first deadline of 2 s leaves room for no more delay.
constexpr double prompt_delay_cycles = 0.5;
constexpr float infant_unevenness = 0.45F;
constexpr float grown_unevenness = 0.18F;
constexpr dsp::Band chamber_band{0.1, 2};

}  // namespace

BreathBand::BreathBand(const DetectionSettings& settings, Role role)
    : period_s{60 / settings.breaths_per_minute.high, 60 / settings.breaths_per_minute.low},
      exact_hz(settings.breathing_band_hz),
      on_bed(role != Role::effort),
      natural_unevenness(settings.profile == Profile::infant ? infant_unevenness : grown_unevenness) {
    if (exact_hz) {
        period_s = {1 / exact_hz->high, 1 / exact_hz->low};
        pass = {exact_hz->low / 2, exact_hz->high};
    } else {
        pass.high_hz =
            (!on_bed && settings.profile == Profile::infant ? infant_belt_headroom : headroom) / period_s.low;
    }
    if (role == Role::chamber) {
        pass = {std::max(pass.low_hz, chamber_band.low_hz), std::min(pass.high_hz, chamber_band.high_hz)};
    }
    pass.high_hz = std::min(pass.high_hz, trace_rate_hz / 3);
    const Seconds delay = (exact_hz ? prompt_delay_cycles : delay_cycles) / pass.high_hz;
    delay_s = static_cast<double>(trace_samples(delay)) / trace_rate_hz;
}

}  // namespace bedwatch::vitals::breath
