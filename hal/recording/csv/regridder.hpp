#pragma once

#include <functional>
#include <span>

#include "pipeline/types/samples.hpp"

namespace bedwatch::hal::csv {

/// How a column's times are spaced, in their own unit.
struct Spacing {
    double period = 0;
    double jitter = 0;  ///< how far a time strays from an even spacing
};

/// Sees through gaps, jitter, rounded times and rows that arrive in bursts. Empty if the times never rise.
std::optional<Spacing> measure_spacing(std::span<const double> times);

/// The rate of times in seconds: a whole number, if the jitter over `span_s` allows it.
double likely_rate_hz(const Spacing& spacing, Seconds span_s);

/// Turns values with untidy times into evenly spaced samples. Exact times give the very values.
class Regridder {
public:
    using Output = std::function<void(Seconds time, float sample)>;

    Regridder(double rate_hz, Seconds jitter_s, Output output);
    void add(Seconds time, double value);

    bool has_had_values() const { return last_time_ != never; }

    /// How far the samples may trail the latest time given.
    Seconds lag_s() const { return period_s_ + 2 * tolerance_s_; }

private:
    void restart(Seconds time, double value);

    Seconds period_s_;
    Seconds tolerance_s_;
    double pull_;
    Output output_;
    Seconds last_time_ = never;
    double last_value_ = 0;
    Seconds grid_start_ = 0;
    double grid_count_ = 0;
};

}  // namespace bedwatch::hal::csv
