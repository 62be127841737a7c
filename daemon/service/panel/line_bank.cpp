#include "daemon/service/panel/line_bank.hpp"

#include <algorithm>

namespace bedwatch::service {
namespace {

/// An idle line is written again this often, so that one that has gone is found before it is needed.
constexpr Seconds line_refresh_s = 1;
/// Under half of the briefest press of a button.
constexpr Seconds input_poll_s = 0.04;

Retried<hal::GpioLine> retried_line(std::string job, const hal::LineSettings& settings, hal::Direction direction) {
    return {std::move(job), [settings, direction] { return std::make_unique<hal::GpioLine>(settings, direction); }};
}

bool read_line(Retried<hal::GpioLine>& input, Seconds now, bool if_failed) {
    bool active = if_failed;
    input.use(now, [&](hal::GpioLine& line) { active = line.get(); });
    return active;
}

}  // namespace

LineBank::LineBank(const config::PanelSettings& settings)
    : agitator_limit_(settings.agitator ? settings.agitator->max_on_s : 0) {
    for (const OutputLine& line : output_lines(settings)) {
        outputs_.push_back({retried_line(line.job, line.settings, hal::Direction::output), line.follows});
    }
    if (settings.pressure_switch) {
        pressure_switch_ = retried_line("pressure_switch", *settings.pressure_switch, hal::Direction::input);
    }
    if (settings.button) {
        button_ = retried_line("button", *settings.button, hal::Direction::input);
    }
}

void LineBank::drive(Outputs outputs, Seconds now) {
    outputs.agitator = agitator_limit_.allow(outputs.agitator, now);
    // Working lines first, so that the search for a missing one does not delay a siren.
    for (const bool working : {true, false}) {
        for (Driven& output : outputs_) {
            const bool wanted = outputs.*output.follows;
            const bool due = !working || wanted != output.active || now >= output.written_at + line_refresh_s;
            if (output.line.is_open() == working && due &&
                output.line.use(now, [&](hal::GpioLine& line) { line.set(wanted); })) {
                output.active = wanted;
                output.written_at = now;
            }
        }
    }
}

Inputs LineBank::read(Seconds now) {
    Inputs inputs;
    if (pressure_switch_) {
        inputs.pressure_switch = read_line(*pressure_switch_, now, true);
    }
    inputs.button = button_ && read_line(*button_, now, false);
    return inputs;
}

Seconds LineBank::rest_s(Seconds now) const {
    const Seconds usual_s = pressure_switch_ || button_ ? input_poll_s : line_refresh_s / 2;
    return agitator_limit_.cut_at() > now ? std::min(usual_s, agitator_limit_.cut_at() - now) : usual_s;
}

std::string LineBank::fault() const {
    std::string faults;
    for (const Driven& output : outputs_) {
        output.line.report(faults);
    }
    for (const auto* input : {&pressure_switch_, &button_}) {
        if (*input) {
            (*input)->report(faults);
        }
    }
    return faults;
}

}  // namespace bedwatch::service
