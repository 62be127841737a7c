#include "daemon/history/report/evidence_plot.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "daemon/history/report/page.hpp"
#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::history {
namespace {

constexpr int strip_s = 120;

/// A signal is drawn by its lowest and highest sample in each such span.
constexpr Seconds column_s = 0.1;

/// Movement is many times larger than a breath, and goes off the chart so that breaths show.
Range range_of(const std::vector<Point>& points) {
    std::vector<float> values;
    values.reserve(points.size());
    for (const Point& point : points) {
        values.push_back(static_cast<float>(point.value));
    }
    const double low = dsp::quantile(values, 0.04F);
    const double high = dsp::quantile(values, 0.96F);
    const double margin = std::max((high - low) / 3, 1e-6 * std::abs(high) + 1e-20);
    return {low - margin, high + margin};
}

Html signal_row(const TimeAxis& axis, const std::vector<Point>& points, const char* style, const std::string& title,
                const char* subtitle) {
    if (points.empty()) {
        return {};
    }
    Chart chart(axis, 60, range_of(points));
    chart.add_line(style, points);
    return chart.html(title, subtitle);
}

Html rate_row(const TimeAxis& axis, const std::vector<Status>& seconds, std::optional<Reading> Status::*rate,
              const char* style, const char* title) {
    std::vector<Point> points;
    double highest = 0;
    for (const Status& status : seconds) {
        const std::optional<Reading>& reading = status.*rate;
        points.push_back({status.time, reading ? reading->per_minute : missing_sample});
        highest = reading ? std::max<double>(highest, reading->per_minute) : highest;
    }
    if (highest == 0) {
        return {};
    }
    Chart chart(axis, 30, {0, 20 * std::ceil(highest / 20)});
    chart.add_scale();
    chart.add_line(style, points);
    return chart.html(title, "a minute");
}

const char* status_style(SourceStatus status) {
    constexpr std::array styles{"off", "lost", "level1", "idle", "periodic", "level0", "watched"};
    return styles.at(static_cast<std::size_t>(status));
}

/// Each word that `word_at` gives, with the second at which it began to hold.
Html changes(const std::vector<Status>& seconds, const auto& word_at) {
    std::string text;
    std::string last;
    for (const Status& status : seconds) {
        if (std::string word = word_at(status); word != last) {
            last = std::move(word);
            text += (text.empty() ? "" : "; ") + std::to_string(std::lround(status.time)) + " s " + last;
        }
    }
    return element("p.legend", text);
}

std::string state_and_alarms(const Status& status) {
    std::string words(name(status.state));
    for (const Alarm& alarm : status.alarms) {
        words += alarm.active ? " " + std::string(name(alarm.kind)) : "";
    }
    return words;
}

}  // namespace

EvidencePlot::EvidencePlot(const Night& night, std::unique_ptr<hal::Recording> samples)
    : night_(night), samples_(std::move(samples)), signals_(samples_ ? samples_->channels().size() : 0) {}

void EvidencePlot::push(const SampleBlock& block) {
    std::vector<Point>& points = signals_[block.channel];
    for (std::size_t index = 0; index < block.samples.size(); ++index) {
        const Point point{block.start + static_cast<double>(index) / block.rate_hz, block.samples[index]};
        if (!std::isfinite(point.value)) {
            continue;
        }
        if (points.empty() || point.time >= points.back().time + column_s) {
            points.insert(points.end(), 2, point);
        }
        double& low = points[points.size() - 2].value;
        low = std::min(low, point.value);
        points.back().value = std::max(points.back().value, point.value);
    }
}

void EvidencePlot::add(const Waveform& waveform) {
    for (std::size_t index = 0; waveform.breathing && index < waveform.breathing->size(); index += 5) {
        breathing_.push_back(
            {waveform.start + static_cast<double>(index) / Waveform::rate_hz, (*waveform.breathing)[index]});
    }
}

void EvidencePlot::add(const Status& status) {
    if (samples_) {
        samples_->read_until(status.time, *this);
    }
    seconds_.push_back(status);
    if (seconds_.size() == strip_s) {
        finish_strip();
    }
}

void EvidencePlot::stop(Seconds /*time*/) {
    if (!seconds_.empty()) {
        finish_strip();
    }
}

Html EvidencePlot::source_rows(const TimeAxis& axis, std::size_t source) const {
    Chart evidence(axis, 30);
    Chart statuses(axis, 9);
    std::vector<Point> points;
    for (const Status& status : seconds_) {
        const SourceState& state = status.sources[source];
        points.push_back({status.time, state.probability.value_or(missing_sample)});
        statuses.add_bar(status_style(state.status()), {status.time - 1, status.time});
    }
    evidence.add_scale();
    evidence.add_line("line breath", points);
    const SourceState& first = seconds_.front().sources[source];
    const bool beats = first.evidence == Evidence::vibration || first.evidence == Evidence::pulse;
    const bool weighs = std::ranges::any_of(points, [](const Point& point) { return !std::isnan(point.value); });
    return (weighs ? evidence.html(name(first.channel), "chance of a recent breath") : Html()) +
           statuses.html(name(first.channel),
                         (beats ? "beats, by " : "breaths, by ") + std::string(name(first.evidence))) +
           changes(seconds_, [source](const Status& status) {
               const SourceState& state = status.sources[source];
               return std::string(name(state.status())) + " (" + std::string(name(state.reason)) + ")";
           });
}

void EvidencePlot::finish_strip() {
    const Seconds start = seconds_.front().time - 1;
    TimeAxis axis{{start, start + strip_s}, {}};
    for (int offset = 0; offset < strip_s; offset += 10) {
        axis.ticks.push_back({start + offset, std::to_string(std::lround(start) + offset)});
    }
    Html rows;
    for (std::size_t channel = 0; channel < signals_.size(); ++channel) {
        rows += signal_row(axis, std::exchange(signals_[channel], {}), "trace fine movement",
                           name(samples_->channels()[channel].id), "as recorded");
    }
    rows += signal_row(axis, std::exchange(breathing_, {}), "trace breath", "Breathing band", "of the best sensor");
    rows += rate_row(axis, seconds_, &Status::respiration_rate, "line breath", "Breaths");
    for (std::size_t source = 0; source < seconds_.front().sources.size(); ++source) {
        rows += source_rows(axis, source);
    }
    rows += rate_row(axis, seconds_, &Status::heart_rate, "line heart", "Heartbeats");
    Chart movement(axis, 9);
    Chart states(axis, 14);
    for (const Status& status : seconds_) {
        movement.add_bar(status.moving ? "movement" : "stirring", {status.time - 1, status.time});
        states.add_bar(style_of(status.state), {status.time - 1, status.time});
    }
    rows +=
        movement.html("Movement") + states.html("State") + changes(seconds_, state_and_alarms) + axis.labels("seconds");

    const bool eventful = std::ranges::any_of(seconds_, [](const Status& status) { return status.state > State::ok; });
    if (!strips_.empty()) {
        strips_.back().wanted |= eventful;
    }
    strips_.push_back({element("figure.close-up", rows), eventful});
    seconds_.clear();
    // The newest may yet lead up to an alarm, so it goes only when all the others are wanted.
    if (strips_.size() > max_strips) {
        strips_.erase(
            std::find_if(strips_.begin(), strips_.end() - 1, [](const Strip& strip) { return !strip.wanted; }));
        ++left_out_;
    }
}

std::string EvidencePlot::page() const {
    Html body =
        element("h1", element("small", "Replay") + " " + night_.name) +
        element("p.note", "The " + std::string(name(night_.profile)) +
                              " profile. Each strip has a scale of its own. The chance of a breath is that of one in "
                              "the last 7 s for an infant, 10 s for a child and 14 s for an adult. A source's bar is "
                              "green while it can tell whether its rhythm goes on, so it stays green in a pause. The "
                              "words under a bar name each change of colour, and the alarms behind each state.");
    if (left_out_ > 0) {
        body +=
            element("p.flag", std::to_string(left_out_) +
                                  " strips of two minutes are left out: the calm ones, and then all after the first " +
                                  std::to_string(max_strips) + ".");
    }
    for (const Strip& strip : strips_) {
        body += strip.figure;
    }
    return document("Replay: " + night_.name, body);
}

}  // namespace bedwatch::history
