#pragma once

#include <array>
#include <vector>

#include "daemon/station/ward/report.hpp"

namespace bedwatch::station {

/// A night of one bed's rates and oxygen. It keeps each step's lowest and highest value, as a mean would hide a dip.
class Trend {
public:
    static constexpr int step_s = 10;
    static constexpr int steps = 8 * 3600 / step_s;

    void add(const Vitals& vitals, Seconds now);

    /// Under each name a list, oldest step first and ending now, of [low, high] or null.
    std::string to_json(Seconds now) const;

private:
    struct Range {
        std::uint8_t low = 255;
        std::uint8_t high = 0;
    };
    using Step = std::array<Range, 3>;

    std::vector<Step> ring_ = std::vector<Step>(steps);
    std::optional<std::int64_t> first_step_;
    std::int64_t last_step_ = 0;
};

}  // namespace bedwatch::station
