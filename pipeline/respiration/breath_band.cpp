#include "pipeline/respiration/breath_band.hpp"

#include <algorithm>

namespace bedwatch::respiration {
namespace {

/// The upper edge is the fastest breathing, since the heartbeat lies just above. But infants pant in bursts
/// well over their mean rate, so theirs is this many times higher; most on a belt, which feels little heartbeat.
constexpr double infant_bed_headroom = 1.2;
constexpr double infant_belt_headroom = 1.7;
/// How far outside its range a measured period may fall.
constexpr double period_slack = 1.08;
/// The filter's delay, in cycles of its upper edge: it has shut by 1.8 times the edge.
constexpr double delay_cycles = 1.1;
/// A set band comes with `classic`, whose first deadline of 2 s leaves room for no more delay.
constexpr double prompt_delay_cycles = 0.5;
/// Shallow breathing is 0.2 to 0.3 of the usual and under 0.1 is an apnea. A bed also carries the heart,
/// most of all under an adult, and machines; a belt carries neither.
constexpr float adult_share = 0.21F;
constexpr float young_share = 0.17F;
constexpr float belt_share = 0.13F;
/// From one breath to the next in quiet sleep: the change in size plus half the change in length.
constexpr float infant_unevenness = 0.45F;
constexpr float grown_unevenness = 0.18F;
/// All that a chamber carries of breathing.
constexpr dsp::Band chamber_band{0.1, 2};

}  // namespace

BreathBand::BreathBand(const DetectionSettings& settings, Role role)
    : period_s{60 / settings.breaths_per_minute.high, 60 / settings.breaths_per_minute.low},
      exact_hz(settings.breathing_band_hz),
      on_bed(role != Role::effort),
      among_rumble(on_bed && settings.profile == Profile::adult),
      natural_unevenness(settings.profile == Profile::infant ? infant_unevenness : grown_unevenness),
      stroke_share(on_bed ? (settings.profile == Profile::adult ? adult_share : young_share) : belt_share) {
    if (exact_hz) {
        period_s = {1 / exact_hz->high, 1 / exact_hz->low};
        pass = {exact_hz->low / 2, exact_hz->high};
    } else {
        const double headroom = on_bed ? infant_bed_headroom : infant_belt_headroom;
        pass.high_hz = (settings.profile == Profile::infant ? headroom : 1) / period_s.low;
    }
    if (role == Role::chamber) {
        pass = {std::max(pass.low_hz, chamber_band.low_hz), std::min(pass.high_hz, chamber_band.high_hz)};
    }
    pass.high_hz = std::min(pass.high_hz, trace_rate_hz / 3);
    const Seconds delay = (exact_hz ? prompt_delay_cycles : delay_cycles) / pass.high_hz;
    delay_s = static_cast<double>(trace_samples(delay)) / trace_rate_hz;
}

bool BreathBand::measures(Seconds period) const {
    return period > period_s.low / period_slack && period < period_s.high * period_slack;
}

}  // namespace bedwatch::respiration
