#include "daemon/service/panel/panel.hpp"

#include "daemon/service/latest.hpp"
#include "daemon/service/panel/line_bank.hpp"
#include "daemon/service/panel/loudspeaker.hpp"
#include "daemon/service/worker.hpp"

namespace bedwatch::service {

struct PanelExchange {
    Latest<Outputs> outputs;
    Latest<Inputs> inputs;
    Latest<std::string> line_fault;
    Latest<std::string> speaker_fault;
};

namespace {

/// How soon a silent loudspeaker is found to be unplugged.
constexpr Seconds speaker_watch_s = 0.5;

void run_lines(const config::PanelSettings& settings, PanelExchange& exchange, const Control& control) {
    LineBank lines(settings);
    do {
        const Seconds now = hal::monotonic_now();
        lines.drive(exchange.outputs.get(), now);
        exchange.inputs.put(lines.read(now));
        exchange.line_fault.put(lines.fault());
    } while (control.rest(lines.rest_s(hal::monotonic_now())));
    lines.drive({}, hal::monotonic_now());
}

void run_speaker(const hal::SpeakerSettings& settings, PanelExchange& exchange, const Control& control) {
    Loudspeaker speaker(settings);
    bool playing = false;
    do {
        playing = speaker.play(exchange.outputs.get(), hal::monotonic_now());
        exchange.speaker_fault.put(speaker.fault());
    } while (control.rest(playing ? 0 : speaker_watch_s));
}

std::string thread_fault(const Latest<std::string>& fault, const char* devices) {
    return fault.stale() ? std::string(devices) + ": the driver does not answer" : fault.get();
}

}  // namespace

class Panel::Parts {
public:
    Fitted fitted;
    std::shared_ptr<PanelExchange> exchange = std::make_shared<PanelExchange>();
    std::optional<Worker> speaker;
    std::optional<Worker> lines;  ///< last, so that it is the first to be stopped
};

Panel::Panel(const config::PanelSettings& settings) : parts_(std::make_unique<Parts>()) {
    parts_->fitted = {.agitator = settings.agitator.has_value(),
                      .sounder = !settings.sirens.empty() || settings.speaker};
    const std::vector<OutputLine> lines = output_lines(settings);
    note_output_lines(lines);
    const auto exchange = parts_->exchange;
    if (!lines.empty() || settings.pressure_switch || settings.button) {
        parts_->lines.emplace(
            "lines", [=](const Control& control) { run_lines(settings, *exchange, control); }, Priority::inherited);
    }
    if (settings.speaker) {
        parts_->speaker.emplace(
            "speaker", [=](const Control& control) { run_speaker(*settings.speaker, *exchange, control); },
            Priority::inherited);
    }
}

Panel::~Panel() = default;

void Panel::apply(const Outputs& outputs) {
    const Outputs before = parts_->exchange->outputs.put(outputs);
    if (parts_->lines && outputs != before) {
        parts_->lines->wake();
    }
    if (parts_->speaker && (outputs.sound != before.sound || outputs.ticks != before.ticks)) {
        parts_->speaker->wake();
    }
}

Inputs Panel::inputs() const { return parts_->exchange->inputs.get(); }

Fitted Panel::fitted() const { return parts_->fitted; }

std::string Panel::fault() const {
    const std::string lines = parts_->lines ? thread_fault(parts_->exchange->line_fault, "GPIO lines") : "";
    const std::string speaker = parts_->speaker ? thread_fault(parts_->exchange->speaker_fault, "speaker") : "";
    return lines + (lines.empty() || speaker.empty() ? "" : "; ") + speaker;
}

}  // namespace bedwatch::service
