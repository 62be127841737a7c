#include "hal/recording/recording.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace bedwatch::hal {
namespace {

/// Far below any sample period, far above the rounding in a year of seconds.
constexpr Seconds time_tolerance_s = 1e-7;

/// A run is freed only once all of it is handed over, so it must end somewhere.
constexpr std::size_t max_run_samples = 16'384;

/// For callers that take none.
constexpr std::size_t max_waiting_annotations = 4096;
constexpr std::size_t max_waiting_warnings = 100;

void push_between_gaps(const SampleBlock& block, SampleSink& sink) {
    const auto is_missing = [](float sample) { return std::isnan(sample); };
    const auto end = block.samples.end();
    auto first = std::find_if_not(block.samples.begin(), end, is_missing);
    while (first != end) {
        const auto last = std::find_if(first, end, is_missing);
        const Seconds start = block.start + static_cast<double>(first - block.samples.begin()) / block.rate_hz;
        sink.push({block.channel, start, block.rate_hz, {first, last}});
        first = std::find_if_not(last, end, is_missing);
    }
}

}  // namespace

bool Recording::read_until(Seconds time, SampleSink& sink) {
    for (;;) {
        for (std::size_t channel = 0; channel < runs_.size(); ++channel) {
            hand_over(channel, time, sink);
        }
        if (reached_ >= time - time_tolerance_s) {
            return true;
        }
        if (ended_) {
            return false;
        }
        ended_ = !decode_more();
    }
}

void Recording::hand_over(std::size_t channel, Seconds time, SampleSink& sink) {
    const double rate_hz = channels_[channel].rate_hz;
    std::deque<Run>& runs = runs_[channel];
    while (!runs.empty()) {
        Run& run = runs.front();
        const double due = std::ceil((time - time_tolerance_s - run.start) * rate_hz);
        const auto end = static_cast<std::size_t>(std::clamp(due, 0.0, static_cast<double>(run.samples.size())));
        if (end > run.given) {
            const Seconds start = run.start + static_cast<double>(run.given) / rate_hz;
            push_between_gaps({channel, start, rate_hz, std::span(run.samples).subspan(run.given, end - run.given)},
                              sink);
            run.given = end;
        }
        if (run.given < run.samples.size()) {
            return;
        }
        runs.pop_front();
    }
}

std::span<float> Recording::append(std::size_t channel, Seconds start, std::size_t count) {
    std::deque<Run>& runs = runs_[channel];
    const auto follows_on = [&](const Run& run) {
        const Seconds end = run.start + static_cast<double>(run.samples.size()) / channels_[channel].rate_hz;
        return run.samples.size() < max_run_samples && std::abs(start - end) < time_tolerance_s;
    };
    if (runs.empty() || !follows_on(runs.back())) {
        runs.push_back({start, {}, 0});
    }
    std::vector<float>& samples = runs.back().samples;
    samples.resize(samples.size() + count);
    return std::span(samples).last(count);
}

void Recording::adopt(Selection selection) {
    channels_ = std::move(selection.channels);
    origins_ = std::move(selection.origins);
    runs_.resize(channels_.size());
    for (std::string& warning : selection.warnings) {
        warn(std::move(warning));
    }
}

void Recording::annotate(Annotation annotation) {
    if (annotations_.size() == max_waiting_annotations) {
        annotations_.pop_front();
    }
    annotations_.push_back(std::move(annotation));
}

std::optional<Annotation> Recording::take_annotation(Seconds time) {
    if (annotations_.empty() || annotations_.front().time > time) {
        return std::nullopt;
    }
    Annotation annotation = std::move(annotations_.front());
    annotations_.pop_front();
    return annotation;
}

void Recording::warn(std::string warning) {
    if (warnings_.size() < max_waiting_warnings) {
        warnings_.push_back(std::move(warning));
    }
}

std::vector<std::string> Recording::take_warnings() { return std::exchange(warnings_, {}); }

}  // namespace bedwatch::hal
