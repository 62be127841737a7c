#include <unistd.h>

#include <cmath>

#include "config/settings.hpp"
#include "daemon/cli/night_options.hpp"
#include "daemon/cli/replay/timeline.hpp"
#include "daemon/history/replayer.hpp"
#include "daemon/service/status_json.hpp"

namespace bedwatch::cli {
namespace {

struct ReplayOptions {
    FileOptions file;
    bool json = false;
};

class StatusLines final : public history::NightSink {
public:
    StatusLines(history::TextOutput& output, bool live) : output_(output), live_(live) {}

    using NightSink::add;
    void add(const Status& status) override {
        json_.object().field("t", std::llround(status.time));
        service::write_status_fields(json_, status);
        output_.write(json_.finish());
        output_.write("\n");
        if (live_) {
            output_.flush();
        }
    }

private:
    history::TextOutput& output_;
    bool live_;
    service::JsonWriter json_;
};

int run_replay(const ReplayOptions& options, const config::Source& source) {
    const config::Settings settings = config::load(source, config::Fallback::defaults);
    history::ReplayedNight night(options.file.settings(), settings.pipeline);
    history::TextOutput output("-");
    const bool on_terminal = ::isatty(STDOUT_FILENO) != 0;
    if (options.json) {
        // Whoever feeds a pipe, or watches, wants each line as it comes.
        StatusLines lines(output, on_terminal || !night.recording().progress());
        night.play(lines);
    } else {
        Timeline timeline(night.night(), night.recording(), output, on_terminal);
        night.play(timeline);
    }
    output.commit();
    return 0;
}

}  // namespace

Subcommand replay_command() {
    const auto options = std::make_shared<ReplayOptions>();
    std::vector<Option> list = options->file.describe();
    list.insert(list.begin(), {{"file", "EDF, BDF, WAV or CSV; - for CSV on standard input", &options->file.path, true},
                               {"--json", "Print one status object for each second", &options->json}});
    return {"replay", "Run a recording through the monitor and show what it would have done", list,
            [options](const config::Source& source) { return run_replay(*options, source); }};
}

}  // namespace bedwatch::cli
