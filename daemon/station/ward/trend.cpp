#include "daemon/station/ward/trend.hpp"

#include <algorithm>
#include <cmath>

#include "daemon/service/json_writer.hpp"

namespace bedwatch::station {
namespace {

struct TrendSeries {
    const char* name;
    std::optional<double> Vitals::*value;
};
constexpr std::array<TrendSeries, 3> trend_series{
    {{"heart_rate", &Vitals::heart_rate}, {"respiration_rate", &Vitals::respiration_rate}, {"spo2", &Vitals::spo2}}};

std::int64_t step_at(Seconds now) { return static_cast<std::int64_t>(now / Trend::step_s); }

std::size_t slot_of(std::int64_t step) { return static_cast<std::size_t>(step % Trend::steps); }

}  // namespace

void Trend::add(const Vitals& vitals, Seconds now) {
    const std::int64_t step = step_at(now);
    if (!first_step_) {
        first_step_ = last_step_ = step;
    }
    for (last_step_ = std::max(last_step_, step - steps); last_step_ < step;) {
        ring_[slot_of(++last_step_)] = {};
    }
    for (std::size_t index = 0; index < trend_series.size(); ++index) {
        if (const auto& value = vitals.*trend_series[index].value) {
            const auto rounded = static_cast<std::uint8_t>(std::min(std::round(*value), 255.0));
            Range& range = ring_[slot_of(step)][index];
            range = {std::min(range.low, rounded), std::max(range.high, rounded)};
        }
    }
}

std::string Trend::to_json(Seconds now) const {
    const std::int64_t end = step_at(now);
    service::JsonWriter json;
    json.object().field("step_s", step_s);
    for (std::size_t index = 0; index < trend_series.size(); ++index) {
        json.key(trend_series[index].name).list();
        for (std::int64_t step = std::max(first_step_.value_or(end + 1), end - steps + 1); step <= end; ++step) {
            const Range range = step <= last_step_ ? ring_[slot_of(step)][index] : Range{};
            range.low <= range.high ? json.list().value(range.low).value(range.high).end() : json.value(nullptr);
        }
        json.end();
    }
    return json.finish();
}

}  // namespace bedwatch::station
