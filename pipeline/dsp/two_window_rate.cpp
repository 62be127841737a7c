#include "pipeline/dsp/two_window_rate.hpp"

#include <cmath>

#include "pipeline/dsp/rhythm.hpp"

namespace bedwatch::dsp {
namespace {

/// Of the long window, which holds three of the slowest breaths and never less than half a minute.
constexpr double short_window_share = 0.4;

/// Estimates this close are of the same rate.
constexpr float same_rate = 0.08F;

/// A short window finds chance rhythms more easily, so its confidence counts for less.
constexpr float short_weight = 0.4F;

/// The short window takes over after this many estimates in a row that hold together, each this sure.
constexpr std::size_t change_run = 3;
constexpr float change_confidence = 0.4F;

/// Noise alone stays under this.
constexpr float min_confidence = 0.19F;

/// Of the cloud's weight, that the rate shown must have behind it.
constexpr float min_support = 0.55F;

bool is_near(float rate, float other) { return std::abs(rate - other) <= same_rate * other; }

std::size_t long_length(Range per_minute, double rate_hz) {
    return static_cast<std::size_t>(rate_hz * std::max(breath_window_s, fewest_cycles * 60.0 / per_minute.low));
}

}  // namespace

TwoWindowRate::TwoWindowRate(Range per_minute, double rate_hz, std::size_t traces)
    : per_second_(static_cast<std::size_t>(std::lround(rate_hz))),
      short_length_(
          static_cast<std::size_t>(short_window_share * static_cast<double>(long_length(per_minute, rate_hz)))),
      long_length_(long_length(per_minute, rate_hz)),
      short_spectrum_(per_minute, rate_hz, short_length_),
      long_spectrum_(per_minute, rate_hz, long_length_),
      traces_(traces, std::vector<float>(long_length_ + per_second_)) {}

void TwoWindowRate::push(std::span<const float> samples) {
    for (std::size_t trace = 0; trace < traces_.size(); ++trace) {
        traces_[trace][filled_] = samples[trace];
    }
    ++filled_;
    if (++since_estimate_ < per_second_) {
        return;
    }
    since_estimate_ = 0;
    if (filled_ > long_length_) {
        for (std::vector<float>& trace : traces_) {
            std::shift_left(trace.begin(), trace.end(), static_cast<std::ptrdiff_t>(filled_ - long_length_));
        }
        filled_ = long_length_;
    }
    if (filled_ >= short_length_) {
        cloud_.push({estimate(short_spectrum_, short_length_), estimate(long_spectrum_, filled_)});
        const auto change = change_under_way();
        rate_ = change ? change : densest_cluster();
    }
}

void TwoWindowRate::restart() {
    filled_ = since_estimate_ = 0;
    cloud_.clear();
    rate_.reset();
}

std::optional<SpectralRate> TwoWindowRate::estimate(HarmonicSpectrum& spectrum, std::size_t length) const {
    spectrum.begin(length);
    for (const std::vector<float>& trace : traces_) {
        spectrum.add(std::span(trace).subspan(filled_ - length, length));
    }
    return spectrum.rate();
}

/// The short window's rate, when it has left the long one's, holds its course, and is the surer of the two.
std::optional<SpectralRate> TwoWindowRate::change_under_way() const {
    const auto& [newest, steady] = cloud_.back();
    if (cloud_.size() < change_run || !newest || !steady || newest->confidence < steady->confidence) {
        return std::nullopt;
    }
    for (std::size_t age = 0; age < change_run; ++age) {
        const auto& point = cloud_.back(age).of_short;
        if (!point || point->confidence < change_confidence || !is_near(point->per_minute, newest->per_minute)) {
            return std::nullopt;
        }
    }
    // A jump by a whole factor is far more often a slip between harmonics than a change.
    for (const float factor : {0.5F, 1.0F, 2.0F, 3.0F}) {
        if (is_near(newest->per_minute, factor * steady->per_minute)) {
            return std::nullopt;
        }
    }
    return newest;
}

std::optional<SpectralRate> TwoWindowRate::densest_cluster() const {
    const auto for_each_point = [this](const auto& visit) {
        for (std::size_t age = 0; age < cloud_.size(); ++age) {
            const float freshness = 1 - 0.1F * static_cast<float>(age);
            if (const auto& point = cloud_.back(age).of_long) {
                visit(*point, freshness);
            }
            if (const auto& point = cloud_.back(age).of_short) {
                visit(*point, freshness * short_weight);
            }
        }
    };
    float total = 0;
    float best_support = 0;
    SpectralRate best;
    for_each_point([&](const SpectralRate& centre, float centre_weight) {
        total += centre_weight * centre.confidence;
        float support = 0;
        float weights = 0;
        float weighted_rates = 0;
        for_each_point([&](const SpectralRate& point, float weight) {
            if (is_near(point.per_minute, centre.per_minute)) {
                support += weight * point.confidence;
                weights += weight;
                weighted_rates += weight * point.confidence * point.per_minute;
            }
        });
        if (support > best_support) {
            best_support = support;
            best = {weighted_rates / support, support / weights};
        }
    });
    return best.confidence >= min_confidence && best_support >= min_support * total ? std::optional(best)
                                                                                    : std::nullopt;
}

}  // namespace bedwatch::dsp
