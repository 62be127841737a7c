#include "pipeline/types/samples.hpp"

#include <algorithm>
#include <array>

namespace bedwatch {
namespace {

constexpr std::array<std::string_view, role_count> role_names{
    "mat",     "chamber", "sound",   "airway",  "airway_short", "effort",      "ecg",      "bcg",     "ppg",
    "ppg_red", "ppg_ir",  "accel_x", "accel_y", "accel_z",      "temperature", "presence", "agitator"};

}  // namespace

std::string_view name(Role role) { return role_names.at(static_cast<std::size_t>(role)); }

std::string name(ChannelId id) {
    return std::string(name(id.role)) + (id.number == 1 ? "" : std::to_string(id.number));
}

std::optional<ChannelId> parse_channel_id(std::string_view text) {
    int number = 1;
    if (!text.empty() && text.back() >= '1' && text.back() <= '9') {
        number = text.back() - '0';
        text.remove_suffix(1);
    }
    const auto same_letter = [](char given, char lower) {
        return given == lower || (given >= 'A' && given <= 'Z' && given - 'A' == lower - 'a');
    };
    for (std::size_t index = 0; index < role_count; ++index) {
        if (std::ranges::equal(text, role_names[index], same_letter)) {
            return ChannelId{static_cast<Role>(index), number};
        }
    }
    return std::nullopt;
}

}  // namespace bedwatch
