#include "pipeline/dsp/beat_rate.hpp"

#include <cmath>

#include "pipeline/dsp/rhythm.hpp"

namespace bedwatch::dsp {
namespace {

// A heart that falls below this share of its mean leaves its earlier intervals out of it,
// so that the mean cannot delay a bradycardia alarm.
constexpr double sudden_fall_share = 0.75;
// Breathing changes one interval from the next by less than this share; ectopic beats and
// fibrillation by more.
constexpr double uneven_step_share = 0.18;
// Irregular: this share of the steps is uneven. One ectopic beat makes three such steps.
constexpr double irregular_share = 0.3;
constexpr Seconds irregular_window_s = 30;
constexpr int fewest_steps = 12;

}  // namespace

void BeatRate::add(Seconds beat) {
    if (beat <= last_beat_) {
        return;
    }
    // Twice the slowest interval is a pause, which the alarm timers answer, and not a rate.
    if (beat - last_beat_ < 2 * 60 / range_.low) {
        intervals_.push({beat, beat - last_beat_});
        watch_for_fall();
    }
    last_beat_ = beat;
}

void BeatRate::clear() {
    interrupt();
    intervals_.clear();
    fell_at_ = never;
}

BeatRate::Estimate BeatRate::at(Seconds now) const {
    const Sum all = sum_since(now - window_s);
    if (all.count < fewest_cycles) {
        return {};
    }
    if (now - intervals_.back().end > std::max(slowest_interval_s, 2 * all.length / all.count)) {
        return {};
    }
    const double rate = mean_rate(now);
    if (rate < range_.low / rate_slack || rate > range_.high * rate_slack) {
        return {};
    }
    return {.per_minute = static_cast<float>(rate),
            .coverage = static_cast<float>(std::min(1.0, all.length / window_s)),
            .irregular = irregular_since(now - irregular_window_s)};
}

void BeatRate::watch_for_fall() {
    const Seconds now = intervals_.back().end;
    const double mean = mean_rate(now);
    int slow = 0;
    Seconds from = now;
    for (std::size_t age = 0; age < intervals_.size(); ++age) {
        const Interval& interval = intervals_.back(age);
        if (interval.end <= now - slowest_interval_s || 60 / interval.length > sudden_fall_share * mean) {
            break;
        }
        ++slow;
        from = interval.end - interval.length / 2;
    }
    // One long pause is not a slow heart.
    if (slow >= fewest_cycles) {
        fell_at_ = from;
    }
}

double BeatRate::mean_rate(Seconds now) const {
    const Sum all = sum_since(std::max(now - window_s, fell_at_));
    const Interval& oldest = intervals_.back(static_cast<std::size_t>(all.count - 1));
    if (all.count > fewest_cycles && oldest.end - oldest.length < now - window_s) {
        return Sum{all.count - 1, all.length - oldest.length}.per_minute();
    }
    return all.per_minute();
}

BeatRate::Sum BeatRate::sum_since(Seconds from) const {
    Sum sum;
    for (std::size_t age = 0; age < intervals_.size() && intervals_.back(age).end > from; ++age) {
        ++sum.count;
        sum.length += intervals_.back(age).length;
    }
    return sum;
}

bool BeatRate::irregular_since(Seconds from) const {
    int steps = 0;
    int uneven = 0;
    for (std::size_t age = 1; age < intervals_.size() && intervals_.back(age).end > from; ++age) {
        const Seconds earlier = intervals_.back(age).length;
        const Seconds later = intervals_.back(age - 1).length;
        ++steps;
        uneven += std::abs(later - earlier) > uneven_step_share * (later + earlier) / 2 ? 1 : 0;
    }
    return steps >= fewest_steps && uneven >= irregular_share * steps;
}

}  // namespace bedwatch::dsp
