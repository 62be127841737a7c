#include "daemon/hub/checkpoint_file.hpp"

#include <algorithm>
#include <stdexcept>

#include "daemon/service/json_value.hpp"

namespace bedwatch::hub {
namespace {

constexpr std::uint64_t checkpoint_version = 1;

/// Longer than any deadline.
constexpr std::uint64_t longest_start_s = 3600;

/// More than the energy of the largest samples that the pipeline takes.
constexpr double largest_size = 1e36;

void write_levels(service::JsonWriter& json, service::JsonName key, const AlarmLevels& levels) {
    json.object(key);
    for (std::size_t kind = 0; kind < alarm_kind_count; ++kind) {
        if (levels[kind]) {
            json.key(name(static_cast<AlarmKind>(kind))).value(levels[kind]);
        }
    }
    json.end();
}

AlarmLevels levels_in(const service::JsonValue& object) {
    AlarmLevels levels{};
    for (const service::JsonValue& alarm : object.items()) {
        if (const auto kind = parse_alarm_kind(alarm.key())) {
            levels[static_cast<std::size_t>(*kind)] =
                static_cast<int>(std::min<std::uint64_t>(alarm.whole_number().value_or(2), 2));
        }
    }
    return levels;
}

void write_sizes(service::JsonWriter& json, service::JsonName key, const ChannelSizes& sizes) {
    json.object(key);
    for (const ChannelSize& each : sizes) {
        json.key(name(each.channel)).value(service::Significant{each.size, 4});
    }
    json.end();
}

ChannelSizes sizes_in(const service::JsonValue& object) {
    ChannelSizes sizes;
    for (const service::JsonValue& each : object.items()) {
        if (const auto channel = parse_channel_id(each.key())) {
            sizes.push_back({*channel, static_cast<float>(std::clamp(each.number().value_or(0), 0.0, largest_size))});
        }
    }
    return sizes;
}

}  // namespace

std::string checkpoint_text(const CheckpointOwner& owner, const Checkpoint& checkpoint) {
    service::JsonWriter json;
    json.object()
        .field("version", checkpoint_version)
        .field("bed", owner.bed)
        .field("channels", owner.channels)
        .field("armed", checkpoint.armed);
    json.field("starting_for_s", checkpoint.starting_for_s);
    write_levels(json, "alarms", checkpoint.levels);
    if (checkpoint.passed != AlarmLevels{}) {
        write_levels(json, "passed", checkpoint.passed);
    }
    write_sizes(json, "breath_sizes", checkpoint.breath_sizes);
    if (!checkpoint.noise_floors.empty()) {
        write_sizes(json, "noise_floors", checkpoint.noise_floors);
    }
    if (!checkpoint.still_energies.empty()) {
        write_sizes(json, "still_energies", checkpoint.still_energies);
    }
    return json.finish() + '\n';
}

std::optional<Checkpoint> parse_checkpoint(const CheckpointOwner& owner, std::string_view text) {
    const auto file = service::JsonValue::parse_object(text);
    const auto armed = file ? (*file)["armed"].flag() : std::nullopt;
    if (!file || !armed || (*file)["version"].whole_number() != checkpoint_version) {
        throw std::runtime_error("it is damaged, or from a later version");
    }
    if ((*file)["bed"].text() != owner.bed || (*file)["channels"].text() != owner.channels) {
        return std::nullopt;
    }
    Checkpoint checkpoint{.armed = *armed};
    checkpoint.starting_for_s =
        static_cast<int>(std::min((*file)["starting_for_s"].whole_number().value_or(0), longest_start_s));
    checkpoint.levels = levels_in((*file)["alarms"]);
    checkpoint.passed = levels_in((*file)["passed"]);
    checkpoint.breath_sizes = sizes_in((*file)["breath_sizes"]);
    checkpoint.noise_floors = sizes_in((*file)["noise_floors"]);
    checkpoint.still_energies = sizes_in((*file)["still_energies"]);
    return checkpoint;
}

}  // namespace bedwatch::hub
