#include "pipeline/hemodynamics/oximeter.hpp"

#include "pipeline/dsp/rhythm.hpp"

namespace bedwatch::hemodynamics {
namespace {

/// The smoothing filter has rung out by then.
constexpr Seconds oximeter_settling_s = 0.4;

/// One pulse seen in two colours agrees at least this well. It means a signal three times the noise.
constexpr float least_colour_correlation = 0.9F;

/// Of the steady level. A signal without one, as from an AC-coupled input, changes by more.
constexpr float most_change_per_sample = 0.05F;

/// In power. Movement that no accelerometer reported makes the swing jump, and drags any oximeter towards 85%.
constexpr float most_surge = 3;
constexpr float usual_power_memory_s = 20;

/// No blood gives more; a dead red LED does.
constexpr float highest_believable_spo2 = 104;

}  // namespace

Oximeter::Oximeter(const Wiring& wiring, const WornSettings& settings, const WornState& worn)
    : Gauge({{wiring.infrared, rate_hz}, {wiring.red, rate_hz}}), wiring_(wiring), settings_(settings), worn_(worn) {}

float Oximeter::Colour::operator()(float light) {
    if (!steady_) {
        smooth_.settle(light);
        last_ = light;
    }
    const float smooth = smooth_(light);
    const float change = smooth - last_;
    last_ = smooth;
    const float before = steady_.value_or(light);
    const float steady = before + (smooth - before) / static_cast<float>(dsp::slowest_interval_s * rate_hz);
    steady_ = steady;
    return std::abs(change) < std::abs(steady) ? change / steady : 1;
}

void Oximeter::step(std::span<const Block> blocks, const Context& context) {
    const Block& infrared = blocks[0];
    const Block& red = blocks[1];
    const Seconds now = infrared.start;
    if (!red.working) {
        restart();
        return;
    }
    Products products{.steps = 1};
    for (std::size_t index = 0; index < infrared.samples.size(); ++index) {
        const float red_change = state_.red(red.samples[index]);
        const float infrared_change = state_.infrared(infrared.samples[index]);
        products.red += red_change * red_change;
        products.infrared += infrared_change * infrared_change;
        products.both += red_change * infrared_change;
    }
    // A gap in both colours alike leaves their ratio as it is, which is what lets a window save power.
    const bool uneven_gap = std::abs(red.missing - infrared.missing) > 0.1F;
    const bool moving = wiring_.motion != nullptr && wiring_.motion->moving_at(now);
    if (uneven_gap || moving || red.clipped > 0 || infrared.clipped > 0) {
        state_.disturbed_at = now;
    }
    state_.recent.push(now - state_.disturbed_at > oximeter_settling_s ? products : Products{});

    Products window;
    for (std::size_t age = 0; age < state_.recent.size(); ++age) {
        const Products& part = state_.recent.back(age);
        window = {window.red + part.red, window.infrared + part.infrared, window.both + part.both,
                  window.steps + part.steps};
    }
    state_.spo2.reset();
    if (window.steps * step_s < dsp::slowest_interval_s) {
        return;
    }
    const float power = window.infrared / window.steps;
    float& usual = state_.usual_power;
    usual = usual > 0 ? usual + (std::min(power, most_surge * usual) - usual) *
                                    static_cast<float>(step_s / usual_power_memory_s)
                      : power;
    const bool own_beats = wiring_.pulse != nullptr && !worn_.windowed({Role::ppg_ir});
    const Seconds last_beat = (own_beats ? wiring_.pulse->report() : context.heart).last_event();
    if (power < most_surge * usual && now - last_beat < dsp::reading_lifetime_s) {
        state_.spo2 = saturation(window);
    }
}

std::optional<float> Oximeter::saturation(const Products& window) const {
    const float red = std::sqrt(window.red);
    const float infrared = std::sqrt(window.infrared);
    const float most = most_change_per_sample * std::sqrt(window.steps * static_cast<float>(step_s * rate_hz));
    if (window.both <= least_colour_correlation * red * infrared || std::max(red, infrared) > most) {
        return std::nullopt;
    }
    const auto spo2 = static_cast<float>(settings_.spo2_a - settings_.spo2_b * red / infrared);
    return spo2 > highest_believable_spo2 ? std::nullopt : std::optional(std::clamp(spo2, 0.F, 100.F));
}

void Oximeter::measure(Seconds /*now*/, Measures& measures) const { measures.spo2 = state_.spo2; }

}  // namespace bedwatch::hemodynamics
