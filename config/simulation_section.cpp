#include "config/simulation_section.hpp"

#include <algorithm>

#include "config/node.hpp"
#include "hal/os/file.hpp"

namespace bedwatch::config {
namespace {

/// A year: far beyond any test, and short enough to keep sample times exact.
constexpr Seconds longest_simulation_s = 366 * 86'400;

ChannelId simulated_channel_id(const Value& value, const std::string& text) {
    const std::optional<ChannelId> id = parse_channel_id(text);
    if (!id) {
        value.fail("expected a role such as mat, mat2, sound or ecg, not '" + text + "'");
    }
    return *id;
}

/// Either a list of roles, or a map from each role to its rate and gain.
std::vector<sim::SimulatedChannel> read_simulated_channels(const Value& value) {
    std::vector<sim::SimulatedChannel> channels;
    const auto add = [&](const Value& item, const std::string& text) -> sim::SimulatedChannel& {
        const ChannelId id = simulated_channel_id(item, text);
        if (std::ranges::count(channels, id, &sim::SimulatedChannel::id) > 0) {
            item.fail(name(id) + " is listed twice");
        }
        return channels.emplace_back(sim::SimulatedChannel{id});
    };
    if (value.is_map()) {
        for (const auto& [role, item] : value.entries(max_channels)) {
            sim::SimulatedChannel& channel = add(item, role);
            item.section([&](Section& keys) {
                keys.read("rate_hz", channel.rate_hz, min_sample_rate_hz, max_sample_rate_hz);
                keys.read("gain", channel.gain, -100, 100);
            });
        }
    } else {
        for (const Value& item : value.list(max_channels)) {
            add(item, item.text());
        }
    }
    if (channels.empty()) {
        value.fail("expected at least one role");
    }
    return channels;
}

sim::Event read_simulated_event(Section& keys, const std::vector<sim::SimulatedChannel>& channels) {
    std::vector<std::string_view> kinds;
    for (std::size_t index = 0; index < sim::event_kind_count; ++index) {
        kinds.push_back(name(static_cast<sim::EventKind>(index)));
    }
    sim::Event event{.kind = static_cast<sim::EventKind>(keys.require("kind").index_in(kinds))};
    keys.read("at_s", event.at, 0, longest_simulation_s);
    keys.read("for_s", event.duration, 0, longest_simulation_s);
    keys.read("strength", event.strength, 0, 100);
    const sim::EventValues values = sim::values_of(event.kind);
    if (values.required) {
        event.value = keys.require("value").number(values.min, values.max);
    } else if (values.min < values.max) {
        keys.read("value", event.value, values.min, values.max);
    }
    if (const auto channel = keys.find("channel")) {
        event.channel = simulated_channel_id(*channel, channel->text());
        if (std::ranges::count(channels, *event.channel, &sim::SimulatedChannel::id) == 0) {
            channel->fail("expected one of this sensor's channels");
        }
    }
    if (const auto shake = keys.find("roused_by")) {
        event.roused_by = shake->choice<sim::Shake>(
            {{"none", sim::Shake::none}, {"gentle", sim::Shake::gentle}, {"strong", sim::Shake::strong}});
    }
    return event;
}

/// Overrides are placed at `--set`, but these come from the options of `simulate`.
void place_on_command_line(Node& node) {
    node.place = node.place.starts_with("--set") ? "command line" : node.place;
    std::ranges::for_each(node.children, place_on_command_line);
}

}  // namespace

sim::Script read_simulation(Section& sensor, sim::Sleeper sleeper) {
    sim::Script script{.sleeper = sleeper};
    if (const auto named = sensor.find("sleeper")) {
        script.sleeper = named->choice<sim::Sleeper>({{"infant", sim::Sleeper::infant},
                                                      {"child", sim::Sleeper::child},
                                                      {"adult", sim::Sleeper::adult},
                                                      {"classic", sim::Sleeper::classic}});
    }
    if (const auto seed = sensor.find("seed")) {
        script.seed = static_cast<std::uint64_t>(seed->integer(0, std::numeric_limits<int>::max()));
    }
    if (const auto channels = sensor.find("channels")) {
        script.channels = read_simulated_channels(*channels);
    }
    const sim::EventValues beats = sim::values_of(sim::EventKind::heart_rate);
    const sim::EventValues breaths = sim::values_of(sim::EventKind::breath_rate);
    sensor.read("heart_rate", script.heart_rate, beats.min, beats.max);
    sensor.read("breath_rate", script.breath_rate, breaths.min, breaths.max);
    sensor.read("noise", script.noise, 0, 1000);
    sensor.read("second_bump", script.second_bump, 0, 1);
    sensor.read("beat_size", script.beat_size, 0, 100);
    sensor.read("resolution", script.resolution, 0, 10);
    sensor.read("varied", script.varied);
    sensor.read("duration_s", script.duration, 1, longest_simulation_s);
    sensor.read("repeat_every_s", script.repeat_every, 1, longest_simulation_s);
    if (const auto events = sensor.find("events")) {
        for (const Value& item : events->list(sim::max_events)) {
            item.section([&](Section& keys) { script.events.push_back(read_simulated_event(keys, script.channels)); });
        }
    }
    return script;
}

sim::Script load_scenario(const ScenarioSource& source) {
    Node tree =
        parse_yaml(source.path.empty() ? "" : hal::File::open(source.path).read(max_file_bytes + 1), source.path);
    if (tree.kind == Node::Kind::map || tree.kind == Node::Kind::empty) {
        for (const std::string& assignment : source.defaults) {
            if (tree.find(assignment.substr(0, assignment.find('='))) == nullptr) {
                apply_override(tree, assignment);
            }
        }
        for (const std::string& assignment : source.overrides) {
            apply_override(tree, assignment);
        }
    }
    place_on_command_line(tree);
    sim::Script script;
    Value(tree, "").section([&](Section& keys) { script = read_simulation(keys); });
    return script;
}

}  // namespace bedwatch::config
