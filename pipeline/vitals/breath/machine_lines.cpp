#include "pipeline/vitals/breath/machine_lines.hpp"

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::vitals::breath {
namespace {

/// In samples. The shortest is complete before an infant's first alarm; slower lines need the longer ones.
constexpr std::array<std::size_t, 4> line_windows{66, 96, 192, 384};
/// A window is looked at again when this many samples of it are new, for each second of waiting.
constexpr std::size_t samples_per_wait_s = 64;

/// Of a usual breath. A steady rhythm this much smaller is a machine that the breathing had covered.
constexpr float covered_share = 0.5F;
/// The same, once it has been steady for a long window. A larger one may be a ventilated sleeper.
constexpr float long_covered_share = 0.8F;
constexpr std::size_t long_window = 192;

/// Of the lines' size. With less than this beside them, they are alone in the trace.
constexpr float alone_share = 0.4F;

/// A machine that is seen again has its old pace and size within these shares.
constexpr double same_pace = 0.03;
constexpr float same_size = 0.25F;

/// A fan's speed wanders by up to this share, which the phase may follow while no window is free.
constexpr double wander = 0.015;

float size_of(const Lines& lines) {
    float size = 0;
    for (const Line& line : lines) {
        size += line.size();
    }
    return size;
}

std::size_t period_of(const Line& line) { return static_cast<std::size_t>(2 * std::numbers::pi / line.turn) + 1; }

std::size_t wait_s(std::size_t length) { return length / samples_per_wait_s; }

}  // namespace

MachineLines::MachineLines() : fits_(line_windows.begin(), line_windows.end()), tape_(line_windows.back()) {}

void MachineLines::restart() {
    tape_.clear();
    lines_.clear();
    known_ = {};
    calm_ = looks_ = unconfirmed_s_ = 0;
}

float MachineLines::push(float sample, bool disturbed) {
    tape_.push(sample);
    calm_ = disturbed ? 0 : std::min(calm_ + 1, tape_.size());
    if (lines_.empty()) {
        return sample;
    }
    // Taking away a line that has been switched off would put it there.
    const std::size_t period = period_of(lines_[0]);
    if (calm_ >= period && span_of(tape_.last(period)) < lines_[0].size() / 3) {
        lines_.clear();
    }
    for (Line& line : lines_) {
        line.phasor *= std::polar(1.0, line.turn);
        sample -= static_cast<float>(line.phasor.real());
    }
    level_ = calm_ <= 1 ? sample : level_ + (sample - level_) / static_cast<float>(period);
    if (!disturbed) {
        follow_phase(sample - level_);
    }
    return sample;
}

void MachineLines::follow_phase(float cleaned) {
    for (Line& line : lines_) {
        const double lead = -2 * cleaned * line.phasor.imag() / std::norm(line.phasor);
        line.phasor *= std::polar(1.0, wander * line.turn * std::clamp(4 * lead, -2.0, 2.0));
    }
}

Seconds MachineLines::look(const Sleeper& sleeper) {
    ++looks_;
    for (LineFit& fit : fits_) {
        if (calm_ < fit.length() || looks_ % wait_s(fit.length()) != 0) {
            continue;
        }
        if (const Finding finding = examine(fit, sleeper); finding != Finding::nothing) {
            found_in_ = fit.length();
            unconfirmed_s_ = 0;
            return finding == Finding::alone ? quiet_for(fit.length()) : 0;
        }
    }
    if (calm_ >= found_in_ && ++unconfirmed_s_ > 2 * wait_s(found_in_) + 1) {
        lines_.clear();
    }
    return 0;
}

bool MachineLines::is_known(const Line& line) const {
    return std::abs(line.turn - known_.turn) < same_pace * known_.turn &&
           std::abs(line.size() - known_.size()) < same_size * known_.size();
}

MachineLines::Finding MachineLines::examine(LineFit& fit, const Sleeper& sleeper) {
    const std::span<const float> window = tape_.last(fit.length());
    const bool is_long = fit.length() >= long_window;
    const float covered = (is_long ? long_covered_share : covered_share) * sleeper.usual_size;
    const float span = span_of(window);
    const bool unfound = sleeper.usual_size == 0;
    if (span < sleeper.threshold / 2 || !(is_long || unfound || span < 1.5F * std::max(covered, known_.size()))) {
        return Finding::nothing;
    }
    const Lines lines = fit.find(window, sleeper.threshold / 3);
    if (lines.empty()) {
        return Finding::nothing;
    }
    const float size = size_of(lines);
    const bool alone = span_of(fit.rest()) < std::max(alone_share * size, sleeper.threshold);
    const bool lifeless = !sleeper.beating && (unfound || is_long);
    const bool proven = is_known(lines[0]) || (alone ? size < covered : fit.length() == line_windows.back());
    if (!proven && !(alone && lifeless)) {
        return Finding::nothing;
    }
    lines_ = lines;
    // A heartbeat takes a while to be found, so its absence counts against a line only once it has lasted.
    if (proven || fit.length() == line_windows.back()) {
        known_ = lines[0];
    }
    return alone ? Finding::alone : Finding::under_breathing;
}

Seconds MachineLines::quiet_for(std::size_t length) const {
    const float limit = 1.2F * span_of(tape_.last(length));
    const std::size_t stride = period_of(lines_[0]) / 2 + 1;
    while (length + stride <= calm_ && span_of(tape_.last(length + stride)) < limit) {
        length += stride;
    }
    return static_cast<double>(length) / trace_rate_hz;
}

}  // namespace bedwatch::vitals::breath
