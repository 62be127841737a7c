#include "daemon/cli/demo/narrator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace bedwatch::cli {
namespace {

constexpr Seconds terminal_draw_interval_s = 0.2;
constexpr Seconds plain_draw_interval_s = 5;
constexpr Seconds closing_s = 5;
constexpr std::size_t trace_columns = 24;
/// The scale is remembered for longer than an apnea, so that one shows as flat.
constexpr std::size_t trace_memory = 200;

std::string_view consequence(State state, bool after_siren) {
    switch (state) {
        case State::standby:
            return "disarmed";
        case State::starting:
            return "looking for breaths and beats";
        case State::ok:
            return after_siren ? "recovered: breathing is seen, and the siren is off" : "breathing is seen";
        case State::alert0:
            return "gentle agitation";
        case State::alert1:
            return "strong agitation, light and sound";
        case State::alert2:
            return "the siren sounds";
        case State::fault:
            break;
    }
    return "no sensor can watch breathing";
}

std::string rate_or_dashes(const std::optional<Reading>& rate) {
    return rate ? fmt::format("{:.0f}", rate->per_minute) : "--";
}

std::string sparkline(const std::deque<float>& trace) {
    constexpr std::array<std::string_view, 7> bars{"▁", "▂", "▃", "▄", "▅", "▆", "▇"};
    float scale = std::numeric_limits<float>::min();
    for (const float value : trace) {
        scale = std::max(scale, std::abs(value));
    }
    std::string line(trace_columns - std::min(trace.size(), trace_columns), ' ');
    for (std::size_t index = trace.size() - std::min(trace.size(), trace_columns); index < trace.size(); ++index) {
        line += bars.at(static_cast<std::size_t>(std::lround(3 + 3 * trace[index] / scale)));
    }
    return line;
}

std::string stamp(Seconds elapsed_s) {
    const auto whole = static_cast<long>(elapsed_s);
    return fmt::format("{}:{:02}", whole / 60, whole % 60);
}

}  // namespace

std::string Narrator::watch(const hub::Hub& hub, Seconds elapsed_s) {
    const std::string lines = news(hub, elapsed_s);
    if (lines.empty() && elapsed_s < next_draw_) {
        return {};
    }
    next_draw_ = elapsed_s + (terminal_ ? terminal_draw_interval_s : plain_draw_interval_s);
    if (!terminal_) {
        return lines.empty() ? fmt::format("{}  {}\n", stamp(elapsed_s), live_line(hub)) : lines;
    }
    // What the agitator does to the mat is not breathing, and would flatten the rest.
    const auto& breathing = hub.latest_waveform().breathing;
    const bool clean = breathing && std::isfinite(breathing->back()) && state_ == State::ok;
    trace_.push_back(clean ? breathing->back() : 0);
    if (trace_.size() > trace_memory) {
        trace_.pop_front();
    }
    return fmt::format("\r\033[K{}{} {}", lines, sparkline(trace_), live_line(hub));
}

bool Narrator::story_told(Seconds elapsed_s) const {
    return siren_sounded_ && state_ == State::ok && elapsed_s - state_since_ >= closing_s;
}

std::string Narrator::news(const hub::Hub& hub, Seconds elapsed_s) {
    std::string lines;
    const Seconds phase_s = std::fmod(elapsed_s, story_.repeat_every_s);
    const bool breathing = phase_s < story_.stop_s || phase_s >= story_.resume_s;
    if (std::exchange(breathing_, breathing) != breathing) {
        lines += fmt::format("{}  (the simulated sleeper {})\n", stamp(elapsed_s),
                             breathing ? "breathes again" : "stops breathing");
    }
    const State state = hub.status().state;
    if (std::exchange(state_, state) != state) {
        state_since_ = elapsed_s;
        lines += fmt::format("{}  {} {}\n", stamp(elapsed_s), state_label(state), consequence(state, siren_sounded_));
    }
    siren_sounded_ |= hub.outputs().sound == Sound::high;
    return lines;
}

std::string Narrator::live_line(const hub::Hub& hub) const {
    const Status& status = hub.status();
    return fmt::format("{} breathing {:>2}  heart {:>3}{}{}", state_label(status.state),
                       rate_or_dashes(status.respiration_rate), rate_or_dashes(status.heart_rate),
                       hub.outputs().agitation != Agitation::off ? "  AGITATOR" : "",
                       hub.outputs().sound == Sound::high ? "  SIREN" : "");
}

std::string Narrator::state_label(State state) const {
    std::string label = fmt::format("{:<8}", name(state));
    if (!terminal_ || std::getenv("NO_COLOR") != nullptr || state < State::ok) {
        return label;
    }
    const int colour = state == State::ok ? 32 : (state == State::alert0 ? 33 : 31);
    return fmt::format("\033[1;{}m{}\033[0m", colour, label);
}

}  // namespace bedwatch::cli
