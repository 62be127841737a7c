#include "pipeline/bcg/period_estimator.hpp"

#include <numeric>

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::bcg {
namespace {

// Two beats of a slow heart. In a longer window an uneven heart blurs its own harmonics.
constexpr Seconds comb_window_s = 4;
// Periods are tried this far apart, as a share, which is also about how far a heart wanders in a second.
constexpr double period_step = 0.025;
// A mattress rings for about this long, so a repeat at a shorter lag says little.
constexpr Seconds ringing_s = 0.55;
// A beat is less and less like those further back, with this time constant.
constexpr Seconds coherence_s = 1.5;
// Unevenness blurs the harmonics above this share of the band's top.
constexpr double blurred_share = 0.6;
// Coloured noise mimics a fast heart most easily, so a comb's score goes with this power of its period in seconds.
constexpr double period_exponent = 0.35;
// A rhythm repeats at twice its period too, so a comb gives up this share of the evidence for half its period.
constexpr float octave_share = 0.35F;
// A line and its skirts reach this far to each side.
constexpr std::size_t line_bins = 4;
// With this gain a comb's score, less the second, serves as its log likelihood ratio against noise.
constexpr float comb_gain = 2.9F;
constexpr float noise_score = 0.6F;
// Beats found in noise explain up to this share of it. What they explain beyond it scores at this rate.
constexpr float noise_fit = 0.3F;
constexpr float score_per_fit = 4;
// The probabilities at which a period becomes sure, and stops being so.
constexpr float sure_certainty = 0.7F;
constexpr float still_sure_certainty = 0.2F;
// The probability, after a turn or a stop, that the heart will show at once at the rate that it had.
constexpr float same_heart_chance = 0.3F;

/// Adds the spectrum of a signal that repeats at each multiple of `period`.
void draw_comb(std::span<float> comb, double bin_hz, Seconds period) {
    double energy = 0;
    for (Seconds lag = period; lag == period || lag < 0.5 / bin_hz; lag += period) {
        const double weight = -std::expm1(-std::pow(lag / ringing_s, 2)) * std::exp(-lag / coherence_s);
        energy += weight * weight;
        const std::complex<double> turn = std::polar(1.0, 2 * std::numbers::pi * lag * bin_hz);
        std::complex<double> tooth = weight;
        for (float& value : comb) {
            value += static_cast<float>(tooth.real());
            tooth *= turn;
        }
    }
    for (std::size_t bin = 0; bin < comb.size(); ++bin) {
        const double blur = static_cast<double>(bin) / (blurred_share * static_cast<double>(comb.size()));
        comb[bin] *= static_cast<float>(std::pow(period, period_exponent) / (std::sqrt(energy) * (1 + blur * blur)));
    }
}

/// One line in the wave is a machine, so the strongest counts for no more than the next.
void trim_strongest_line(std::span<float> power) {
    const auto peak = static_cast<std::size_t>(std::ranges::max_element(power) - power.begin());
    float next = 0;
    for (std::size_t bin = 0; bin < power.size(); ++bin) {
        const bool apart = bin + line_bins < peak || bin > peak + line_bins;
        next = apart ? std::max(next, power[bin]) : next;
    }
    std::ranges::for_each(power, [next](float& value) { value = std::min(value, next); });
}

}  // namespace

PeriodEstimator::PeriodEstimator(const BeatPlan& plan)
    : shortest_(plan.shortest_interval()),
      wave_(plan.rate_hz, samples_in(comb_window_s, plan.rate_hz), samples_in(spectrum_s, plan.rate_hz)),
      envelope_(plan.rate_hz, samples_in(comb_window_s, plan.rate_hz), samples_in(spectrum_s, plan.rate_hz)),
      likelihood_(2 + static_cast<std::size_t>(std::log(plan.longest_interval() / shortest_) / period_step)),
      excess_(static_cast<std::size_t>(plan.band.high_hz / wave_.bin_hz())),
      combs_(likelihood_.size() * excess_.size()),
      tracker_(likelihood_.size(), 1, std::log(same_rate_ratio) / period_step) {
    for (std::size_t bin = 0; bin < likelihood_.size(); ++bin) {
        draw_comb(std::span(combs_).subspan(bin * excess_.size(), excess_.size()), wave_.bin_hz(),
                  period_of(static_cast<float>(bin)));
    }
}

Seconds PeriodEstimator::period_of(float bin) const { return shortest_ * std::exp(bin * period_step); }

void PeriodEstimator::forget() {
    wave_.clear();
    envelope_.clear();
    second_ = {};
    expect_return();
}

void PeriodEstimator::expect_return() {
    tracker_.assume(last_sure_.value_or(0), last_sure_ ? same_heart_chance : 0);
    period_.sure = false;
}

void PeriodEstimator::step(const HeartTrace& trace, float fit) {
    wave_.push(trace.wide_wave());
    envelope_.push(trace.envelope());
    if (trace.blank() || !second_.due()) {
        return;
    }
    // The envelope of beats that do not stand out of the noise only dilutes the wave's evidence.
    const float share = trace.distinctness();
    std::ranges::fill(excess_, 0.0F);
    const std::span<float> wave = wave_.measure().first(excess_.size());
    trim_strongest_line(wave);
    add_harmonics(wave, trace.liveliness() / std::hypot(1.0F, share));
    add_harmonics(envelope_.measure().first(excess_.size()), share / std::hypot(1.0F, share));
    weigh(fit);
}

void PeriodEstimator::add_harmonics(std::span<float> power, float weight) {
    const float total = std::accumulate(power.begin(), power.end(), 0.0F);
    if (!(total > 0)) {
        return;
    }
    // Amplitudes, so that the weaker harmonics count too.
    std::ranges::for_each(power, [](float& value) { value = std::sqrt(value); });
    const float mean = std::accumulate(power.begin(), power.end(), 0.0F) / static_cast<float>(power.size());
    const float scale = comb_gain * weight / std::sqrt(total);
    for (std::size_t bin = 0; bin < power.size(); ++bin) {
        excess_[bin] += scale * (power[bin] - mean);
    }
}

void PeriodEstimator::weigh(float fit) {
    for (std::size_t bin = 0; bin < likelihood_.size(); ++bin) {
        likelihood_[bin] = dsp::dot(excess_.data(), &combs_[bin * excess_.size()], excess_.size());
    }
    const auto octave = static_cast<std::size_t>(std::lround(std::numbers::ln2 / period_step));
    for (std::size_t bin = likelihood_.size(); bin-- > 0;) {
        const float of_half = bin >= octave ? std::max(0.0F, likelihood_[bin - octave] - noise_score) : 0;
        likelihood_[bin] = std::exp(likelihood_[bin] - octave_share * of_half);
    }
    const float none = std::exp(noise_score - score_per_fit * std::max(0.0F, fit - noise_fit));
    const dsp::RateTracker::Estimate estimate = tracker_.update(likelihood_, none);
    period_ = {period_of(estimate.bin), estimate.certainty > (period_.sure ? still_sure_certainty : sure_certainty)};
    if (period_.sure) {
        last_sure_ = std::lround(estimate.bin);
    }
}

}  // namespace bedwatch::bcg
