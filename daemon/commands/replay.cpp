#include <cstdio>
#include <memory>

#include "config/settings.hpp"
#include "daemon/commands/subcommand.hpp"
#include "daemon/status_json.hpp"
#include "hal/recording/labels.hpp"
#include "pipeline/pipeline.hpp"

namespace bedwatch::commands {
namespace {

struct ReplayOptions {
    hal::RecordingSettings recording;
    std::vector<std::string> map;
    bool json = false;
};

int replay(ReplayOptions options, const config::Source& source) {
    const config::Settings settings = config::load(source, config::Fallback::defaults);
    for (const std::string& entry : options.map) {
        options.recording.map.push_back(hal::parse_label_role(entry));
    }
    const auto recording = hal::open_recording(options.recording);
    Pipeline pipeline(settings.pipeline, recording->channels());
    hal::File output = hal::File::create("-");
    std::string lines;
    for (std::int64_t second = 1; recording->read_until(static_cast<Seconds>(second), pipeline); ++second) {
        pipeline.advance(static_cast<Seconds>(second));
        lines.append("{\"t\":").append(std::to_string(second)).append(",");
        append_status_fields(lines, pipeline.status());
        lines += "}\n";
        if (lines.size() > 60'000) {
            output.write(lines);
            lines.clear();
        }
    }
    output.write(lines);
    return 0;
}

}  // namespace

Subcommand replay_command() {
    const auto options = std::make_shared<ReplayOptions>();
    return {"replay",
            "Run a recording through the monitor and show what it would have done",
            {{"file", "EDF, BDF, WAV or CSV; - for CSV on standard input", &options->recording.path, true},
             {"--json", "Print one status object for each second", &options->json},
             {"--map", "Give a channel its role, as in Piezo=mat", &options->map},
             {"--rate", "Samples a second, for a CSV without times", &options->recording.rate_hz}},
            [options](const config::Source& source) { return replay(*options, source); }};
}

}  // namespace bedwatch::commands
