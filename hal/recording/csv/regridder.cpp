#include "hal/recording/csv/regridder.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "pipeline/types/quantile_rank.hpp"

namespace bedwatch::hal::csv {
namespace {

/// A few lost rows are filled in; no breath or beat fits into so short a time.
constexpr Seconds max_bridge_s = 0.05;

double quantile_of(const std::vector<double>& sorted, double share) {
    return sorted[quantile_rank(sorted.size(), share, QuantileMethod::lower)];
}

/// The longest step between rows that is not a gap.
double longest_usual_step(const std::vector<double>& rises) {
    const double upper = quantile_of(rises, 0.75);
    const double limit = upper + 3 * (upper - quantile_of(rises, 0.25)) + quantile_of(rises, 0.5) / 2;
    const auto longer = std::ranges::upper_bound(rises, limit);
    const auto count = rises.end() - longer;
    if (count < 8 || 200 * count < std::ssize(rises)) {
        return limit;
    }
    // Long steps that come often and fill most of the time are the waits between bursts of rows.
    const double wait = longer[count / 2];
    const bool in_bursts = wait * static_cast<double>(count) > quantile_of(rises, 0.5) * double(rises.size());
    return in_bursts ? 3 * wait : limit;
}

/// Calls `visit` with each time's distance from the middle of its stretch, in rows and in time.
template <typename Visit>
void visit_stretches(std::span<const double> times, double longest_step, Visit visit) {
    for (std::size_t first = 0, end = 0; first < times.size(); first = end) {
        double sum = 0;
        for (end = first + 1; end < times.size() && std::abs(times[end] - times[end - 1]) <= longest_step; ++end) {
            sum += times[end] - times[first];
        }
        const auto count = static_cast<double>(end - first);
        for (std::size_t index = first; index < end; ++index) {
            visit(static_cast<double>(index - first) - (count - 1) / 2, times[index] - times[first] - sum / count);
        }
    }
}

}  // namespace

std::optional<Spacing> measure_spacing(std::span<const double> times) {
    std::vector<double> rises;
    for (std::size_t index = 1; index < times.size(); ++index) {
        if (times[index] > times[index - 1]) {
            rises.push_back(times[index] - times[index - 1]);
        }
    }
    if (rises.empty()) {
        return std::nullopt;
    }
    std::ranges::sort(rises);
    const double longest_step = longest_usual_step(rises);
    double covariance = 0;
    double variance = 0;
    visit_stretches(times, longest_step, [&](double rows, double time) {
        covariance += rows * time;
        variance += rows * rows;
    });
    Spacing spacing{covariance / variance};
    if (!(spacing.period > 0) || !std::isfinite(spacing.period)) {
        return std::nullopt;
    }
    visit_stretches(times, longest_step, [&](double rows, double time) {
        spacing.jitter = std::max(spacing.jitter, std::abs(time - rows * spacing.period));
    });
    // More than this is a wandering rate, which the regridder follows, and would hide gaps.
    spacing.jitter = std::min(spacing.jitter, longest_step / 2);
    return spacing;
}

double likely_rate_hz(const Spacing& spacing, Seconds span_s) {
    const double rate_hz = 1 / spacing.period;
    const double doubt = std::clamp(spacing.jitter / span_s, 1e-6, 0.02);
    return std::abs(std::round(rate_hz) / rate_hz - 1) <= doubt ? std::round(rate_hz) : rate_hz;
}

Regridder::Regridder(double rate_hz, Seconds jitter_s, Output output)
    : period_s_(1 / rate_hz),
      tolerance_s_(period_s_ / 2 + 2 * jitter_s),
      // Jitter is in the logger's clock more often than in the sampling, so the times only steer, and
      // slowly enough to bend the time base by about 1% at most.
      pull_(period_s_ / (100 * std::max(jitter_s, period_s_ / 2))),
      output_(std::move(output)) {}

void Regridder::add(Seconds time, double value) {
    const Seconds expected = last_time_ + period_s_;
    const Seconds error_s = time - expected;
    if (error_s > std::max(tolerance_s_, max_bridge_s)) {
        restart(time, value);
        return;
    }
    const Seconds steered = error_s > tolerance_s_ ? time : std::min(expected + pull_ * error_s, time + tolerance_s_);
    if (steered <= last_time_) {
        return;
    }
    const Seconds rounding_s = period_s_ / 1000;
    for (Seconds due = grid_start_ + grid_count_ * period_s_; due <= steered + rounding_s;
         due = grid_start_ + ++grid_count_ * period_s_) {
        const double share = steered - due < rounding_s ? 1 : (due - last_time_) / (steered - last_time_);
        output_(due, static_cast<float>(last_value_ + share * (value - last_value_)));
    }
    last_time_ = steered;
    last_value_ = value;
}

void Regridder::restart(Seconds time, double value) {
    grid_start_ = last_time_ = time;
    grid_count_ = 1;
    last_value_ = value;
    output_(time, static_cast<float>(value));
}

}  // namespace bedwatch::hal::csv
