#include "daemon/history/report/chart.hpp"

#include <algorithm>
#include <cmath>

#include "hal/os/strings.hpp"

namespace bedwatch::history {
namespace {

/// The drawing's own units: whole numbers of them are finer than a printer's dots.
constexpr double drawing_width = 4000;
constexpr double drawing_height = 400;

double share_of(Seconds time, Interval span) { return std::clamp((time - span.start) / span.length_s(), 0.0, 1.0); }

Html text_at(const std::string& style, const std::string& x, const std::string& y, const std::string& text) {
    return Html::trusted("<text class=\"" + style + "\" x=\"" + x + "\" y=\"" + y + "\">") + text +
           Html::trusted("</text>");
}

Html chart_row(const Html& heading, int height_px, const Html& drawing) {
    return element("div.row", element("div.heading", heading) +
                                  Html::trusted("<svg height=\"" + std::to_string(height_px) + "\">") + drawing +
                                  Html::trusted("</svg>")) +
           "\n";
}

/// 1, 2, 4 or 5 times a power of ten.
double round_step(double at_least) {
    const double power = std::pow(10.0, std::floor(std::log10(at_least)));
    const double factor = at_least / power;
    return power * (factor <= 1 ? 1 : factor <= 2 ? 2 : factor <= 4 ? 4 : factor <= 5 ? 5 : 10);
}

}  // namespace

Html TimeAxis::labels(std::string_view unit) const {
    Html drawing;
    for (const Tick& tick : ticks) {
        const double share = share_of(tick.time, span);
        drawing +=
            text_at(share > 0.97 ? "time last" : "time", hal::fixed_number(100 * share, 2) + "%", "12", tick.label);
    }
    return chart_row(unit.empty() ? Html() : element("small", unit), 16, drawing);
}

void Chart::add_scale() {
    constexpr int px_for_each_label = 13;
    const double step = round_step((values_.high - values_.low) / std::clamp(height_px_ / px_for_each_label - 1, 1, 4));
    values_ = {std::floor(values_.low / step) * step, std::ceil(values_.high / step) * step};
    const std::int64_t steps = std::llround((values_.high - values_.low) / step);
    for (std::int64_t index = 0; index <= steps; ++index) {
        const double value = values_.low + static_cast<double>(index) * step;
        path_in("grid") += "M0 " + y_of(value) + "H" + x_of(axis_.span.end);
        const double y_px = height_px_ * (1 - static_cast<double>(index) / static_cast<double>(steps));
        labels_ += text_at("value", "-5", hal::fixed_number(y_px + 3.5, 1), hal::short_number(value));
    }
}

void Chart::add_line(std::string_view style, std::span<const Point> points) {
    std::string& path = path_in(style);
    bool is_drawing = false;
    for (const Point& point : points) {
        if (std::isnan(point.value) || point.time < axis_.span.start || point.time > axis_.span.end) {
            is_drawing = false;
            continue;
        }
        const std::string place = x_of(point.time) + " " + y_of(point.value);
        // A point on its own is drawn as a dot.
        path.append(is_drawing ? "" : "M" + place).append(" ").append(place);
        is_drawing = true;
    }
}

void Chart::add_bar(std::string_view style, Interval span, std::optional<Range> values) {
    if (span.end < axis_.span.start || span.start > axis_.span.end) {
        return;
    }
    const Range range = values.value_or(values_);
    path_in(style) += "M" + x_of(span.start) + " " + y_of(range.low) + "H" + x_of(span.end) + "V" + y_of(range.high) +
                      "H" + x_of(span.start) + "Z";
}

void Chart::add_message(const std::string& text) {
    labels_ += text_at("message", "50%", std::to_string(height_px_ / 2 + 4), text);
}

Html Chart::html(const Html& title, const Html& subtitle) const {
    std::string drawing = "<svg viewBox=\"0 0 " + hal::short_number(drawing_width) + " " +
                          hal::short_number(drawing_height) + R"(" preserveAspectRatio="none"><path class="grid" d=")";
    for (const Tick& tick : axis_.ticks) {
        drawing += "M" + x_of(tick.time) + " 0V" + y_of(values_.low);
    }
    drawing += "\"/>";
    for (const auto& [style, path] : paths_) {
        drawing.append("<path class=\"").append(style).append("\" d=\"").append(path).append("\"/>");
    }
    return chart_row(element("b", title) + (subtitle.empty() ? Html() : " " + element("small", subtitle)), height_px_,
                     Html::trusted(drawing + "</svg>") + labels_);
}

std::string Chart::x_of(Seconds time) const { return hal::fixed_number(drawing_width * share_of(time, axis_.span), 0); }

std::string Chart::y_of(double value) const {
    const double share = std::clamp((values_.high - value) / (values_.high - values_.low), 0.0, 1.0);
    return hal::fixed_number(drawing_height * share, 0);
}

std::string& Chart::path_in(std::string_view style) {
    const auto known = std::ranges::find_if(paths_, [&](const auto& entry) { return entry.first == style; });
    return known != paths_.end() ? known->second : paths_.emplace_back(style, "").second;
}

}  // namespace bedwatch::history
