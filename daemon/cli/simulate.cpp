#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <memory>

#include "config/simulation_section.hpp"
#include "daemon/cli/simulate/module_player.hpp"
#include "daemon/cli/subcommand.hpp"
#include "hal/os/strings.hpp"
#include "hal/recording/edf_writer.hpp"
#include "hal/sim/simulated_bed.hpp"

namespace bedwatch::cli {
namespace {

struct SimulateOptions {
    std::string scenario;
    std::string output;
    bool wireless = false;
    std::string channels;
    std::string duration_s;
    std::string seed;
    std::vector<std::string> events;
};

/// For a recording whose scenario gives no length.
constexpr int usual_simulation_s = 300;

/// The options that are given replace the scenario file's keys.
config::ScenarioSource scenario_source(const SimulateOptions& options, Profile profile) {
    config::ScenarioSource source{options.scenario, {fmt::format("sleeper={}", name(profile))}};
    if (!options.channels.empty()) {
        source.overrides.push_back("channels=[" + options.channels + "]");
    }
    if (!options.duration_s.empty()) {
        source.overrides.push_back("duration_s=" + options.duration_s);
    }
    if (!options.seed.empty()) {
        source.overrides.push_back("seed=" + options.seed);
    }
    if (!options.events.empty()) {
        source.overrides.push_back(fmt::format("events=[{{{}}}]", fmt::join(options.events, "}, {")));
    }
    return source;
}

void write_simulation(config::ScenarioSource source, const std::string& path) {
    if (const std::string name = hal::lowered(path); !name.ends_with(".edf") && !name.ends_with(".bdf")) {
        throw config::Error("--output " + path + ": expected a name that ends in .edf or .bdf");
    }
    source.defaults.push_back(fmt::format("duration_s={}", usual_simulation_s));
    const sim::Script script = config::load_scenario(source);
    sim::SimulatedBed bed(script);
    hal::EdfSettings settings{.bed = "simulated"};
    for (const Channel& channel : bed.channels()) {
        settings.signals.push_back({channel});
    }
    hal::EdfWriter writer(path, settings);
    for (std::int64_t second = 1; bed.read_until(static_cast<Seconds>(second), writer); ++second) {
        const Seconds since_round = std::fmod(static_cast<Seconds>(second - 1), script.repeat_every);
        for (const sim::Event& event : script.events) {
            if (event.at >= since_round && event.at < since_round + 1) {
                writer.annotate(static_cast<Seconds>(second - 1) + event.at - since_round,
                                fmt::format("simulated {}", name(event.kind)));
            }
        }
        writer.write_until(static_cast<Seconds>(second));
    }
}

void play_wireless_sensor(config::ScenarioSource source, const config::Settings& settings) {
    if (!settings.mqtt.enabled) {
        throw config::Error("--wireless needs a broker, and the settings say mqtt: off");
    }
    for (const config::SensorSettings& sensor : settings.devices.sensors) {
        if (const auto* wireless = std::get_if<hal::WirelessSettings>(&sensor.device)) {
            std::vector<std::string> channels;
            for (const Channel& channel : wireless->channels) {
                channels.push_back(fmt::format("{}: {{rate_hz: {}}}", name(channel.id), channel.rate_hz));
            }
            source.defaults.push_back(fmt::format("channels={{{}}}", fmt::join(channels, ", ")));
            play_module(settings, wireless->name, config::load_scenario(source));
            return;
        }
    }
    throw config::Error("--wireless plays the first {type: wireless} sensor of the hub's settings, and they have none");
}

int simulate(const SimulateOptions& options, const config::Source& source) {
    if (options.wireless != options.output.empty()) {
        throw config::Error("expected either --output FILE.edf or --wireless");
    }
    const config::Settings settings =
        config::load(source, options.wireless ? config::Fallback::installed_file : config::Fallback::defaults);
    const config::ScenarioSource scenario = scenario_source(options, settings.pipeline.detection.profile);
    if (options.wireless) {
        play_wireless_sensor(scenario, settings);
    } else {
        write_simulation(scenario, options.output);
    }
    return 0;
}

}  // namespace

Subcommand simulate_command() {
    const auto options = std::make_shared<SimulateOptions>();
    return {"simulate",
            "Write a simulated night to a recording, or play a wireless worn module",
            {{"scenario", "YAML file with the keys of a simulated sensor", &options->scenario},
             {"-o,--output", "The EDF file to write, or BDF if it ends in .bdf", &options->output},
             {"--wireless", "Play the wireless sensor of the hub's settings over MQTT", &options->wireless},
             {"--channels", "Roles, as in mat,mat2,sound", &options->channels},
             {"--duration", "Seconds (default 300 for a file, until stopped for --wireless)", &options->duration_s},
             {"--seed", "Another number gives another night", &options->seed},
             {"--event", "As in 'kind: apnea, at_s: 60, for_s: 40'; may be repeated", &options->events}},
            [options](const config::Source& source) { return simulate(*options, source); }};
}

}  // namespace bedwatch::cli
