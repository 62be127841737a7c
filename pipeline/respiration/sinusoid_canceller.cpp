#include "pipeline/respiration/sinusoid_canceller.hpp"

#include <utility>

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::respiration {
namespace {

/// In samples. The shortest is complete before an infant's first alarm; slower lines need the longer ones.
constexpr std::array<std::size_t, 5> line_windows{66, 96, 132, 192, 384};
/// A window is looked at every second for each this many samples of it, so that long ones cost no more.
constexpr std::size_t samples_per_wait_s = 64;

/// A machine scatters by less than this. Breathing seldom does, and not for long.
constexpr double steady_scatter = 0.06;
/// The same where steadiness is the only evidence against a line.
constexpr double sure_scatter = 0.04;
/// The same for a full-sized line on a bed with no heartbeat, which may be a pad that cannot feel one.
constexpr double exact_scatter = 0.025;
/// What noise adds to the scatter, for each RMS of it in the line's size and over a window of one sample.
constexpr double noise_scatter = 25;
/// That is its most, and it usually adds under this share of it.
constexpr double usual_blur = 0.6;
/// Breathing that turns shallow keeps its pace within this share.
constexpr double own_pace = 0.25;
/// And is hardly ever steadier than this.
constexpr double own_pace_scatter = 0.03;
/// Of a usual breath. A line this faint scatters more, from noise, and is too faint to be breathing.
constexpr float faint_share = 0.18F;
constexpr double excused_scatter = 0.15;

/// Of a usual breath. A steady rhythm this much smaller is a machine that the breathing had covered.
constexpr float covered_share = 0.5F;
/// The same, once it has been steady for many cycles. A larger one may be a ventilated sleeper.
constexpr float long_covered_share = 0.8F;
constexpr std::size_t long_window = 192;

/// Breathing does not stay as steady as a machine for this many cycles.
constexpr double proof_cycles = 9;
/// Nor, at its full size, as exact as one for this many.
constexpr double lasting_cycles = 20;
/// A line that has held for this long is remembered.
constexpr std::size_t learning_s = 6;
/// A heartbeat is found within this long of the start.
constexpr std::size_t heart_search_s = 40;
/// Times the noise's RMS: a smaller line makes no stroke.
constexpr float least_line = 4;

/// Of the lines' size. With less than this beside them, they are alone in the trace.
constexpr float alone_share = 0.4F;

/// Of the power of a line: a change this large from cycle to cycle is a second rhythm.
constexpr double other_power = 0.4;

/// Of the lines' size: what a small error in their phase leaves.
constexpr float remnant_share = 0.15F;

/// A machine that is seen again has its old pace and size within these shares.
constexpr double same_pace = 0.03;
constexpr float same_size = 0.25F;

/// A line this close to the heart rate, or to a multiple of it, is the heart.
constexpr double heart_pace = 0.04;
/// Times the span of the trace: with more than this after their removal, the lines are no longer there.
constexpr float made_worse = 1.2F;
/// Of the lines' size: what is left when they are half a radian out of step.
constexpr float drifted_share = 0.5F;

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

/// False for a regular sleeper, all of whose trace repeats with the line, or with every second cycle of it.
bool has_other_rhythm(std::span<const float> window, const Line& line) {
    for (const double cycles : {1, 2}) {
        const auto lag = static_cast<std::size_t>(std::lround(cycles * 2 * std::numbers::pi / line.turn));
        // What the line itself leaves, since the lag is a whole number of samples.
        const double slip = std::norm(std::polar(1.0, line.turn * static_cast<double>(lag)) - 1.0);
        double change = 0;
        for (std::size_t index = lag; index < window.size(); ++index) {
            change += (window[index] - window[index - lag]) * (window[index] - window[index - lag]);
        }
        if (change / static_cast<double>(window.size() - lag) < (other_power + slip) * std::norm(line.phasor) / 2) {
            return false;
        }
    }
    return true;
}

double cycles_in(const Line& line, Seconds span) { return line.turn / (2 * std::numbers::pi) * trace_rate_hz * span; }

/// The heart's ripple is dealt with beat by beat.
bool is_heart(const Line& line, Seconds beat_interval) {
    const double harmonic = cycles_in(line, beat_interval);
    return std::abs(harmonic - std::round(harmonic)) < heart_pace * std::round(harmonic);
}

double scatter_from_noise(const Line& line, std::size_t length, float noise_rms) {
    return noise_scatter * noise_rms / line.size() / std::sqrt(length);
}

/// The most scatter of a machine, given `clean` for one without noise. A line at the sleeper's own pace may be
/// shallow breathing, and must be steadier.
double scatter_limit(const Line& line, std::size_t length, const SinusoidCanceller::Sleeper& sleeper, double clean) {
    if (sleeper.usual_period == 0) {
        return clean;
    }
    const double blur = usual_blur * scatter_from_noise(line, length, sleeper.noise_rms);
    if (std::abs(cycles_in(line, sleeper.usual_period) - 1) < own_pace) {
        return std::min(std::hypot(own_pace_scatter, blur), clean);
    }
    return std::min(std::hypot(clean, blur), excused_scatter);
}

/// As steady as the noise lets anything be.
bool is_exact(const Line& line, std::size_t length, float noise_rms) {
    return line.scatter < std::hypot(exact_scatter, scatter_from_noise(line, length, noise_rms));
}

/// How far back a window speaks for: the trace takes a few seconds to settle after the last breath.
std::size_t reach_of(std::size_t length) { return length * 3 / 2; }

std::size_t wait_s(std::size_t length) { return length / samples_per_wait_s; }

}  // namespace

SinusoidCanceller::SinusoidCanceller()
    : fits_(line_windows.begin(), line_windows.end()), window_(line_windows.back()), cleaned_(line_windows.back()) {}

float SinusoidCanceller::remnant() const { return remnant_share * size_of(lines_); }

void SinusoidCanceller::restart() {
    window_.clear();
    cleaned_.clear();
    lines_.clear();
    known_ = {};
    ghost_s_ = 0;
    calm_ = held_s_ = looks_ = unconfirmed_s_ = 0;
}

float SinusoidCanceller::push(float sample, bool disturbed) {
    window_.push(sample);
    calm_ = disturbed ? 0 : std::min(calm_ + 1, window_.size());
    // Taking away a line that has stopped, or has changed its pace, would put one there.
    if (any() && calm_ >= period_of(lines_[0]) && (has_stopped() || has_drifted())) {
        ghost_s_ =
            is_known(lines_[0]) && has_stopped() ? 1 + static_cast<double>(period_of(lines_[0])) / trace_rate_hz : 0;
        lines_.clear();
    }
    if (lines_.empty()) {
        cleaned_.clear();
        return sample;
    }
    const std::size_t period = period_of(lines_[0]);
    for (Line& line : lines_) {
        line.phasor *= std::polar(1.0, line.turn);
        sample -= static_cast<float>(line.phasor.real());
    }
    cleaned_.push(sample);
    level_ = calm_ <= 1 ? sample : level_ + (sample - level_) / static_cast<float>(period);
    if (!disturbed) {
        follow_phase(sample - level_);
    }
    return sample;
}

bool SinusoidCanceller::has_stopped() const {
    return dsp::span_of(window_.last(period_of(lines_[0]))) < lines_[0].size() / 3;
}

bool SinusoidCanceller::has_drifted() const {
    const std::size_t period = period_of(lines_[0]);
    // A line that has only just been found may be regular breathing, which soon drifts away from it.
    const float limit = is_known(lines_[0]) ? made_worse * dsp::span_of(window_.last(period))
                                            : drifted_share * size_of(lines_) + beside_;
    return alone_ && dsp::span_of(cleaned_.last(period)) > limit;
}

void SinusoidCanceller::follow_phase(float cleaned) {
    for (Line& line : lines_) {
        const double lead = -2 * cleaned * line.phasor.imag() / std::norm(line.phasor);
        line.phasor *= std::polar(1.0, wander * line.turn * std::clamp(4 * lead, -2.0, 2.0));
    }
}

Seconds SinusoidCanceller::look(const Sleeper& sleeper) {
    ++looks_;
    // What was judged by the lack of a heartbeat is judged again when one is found after all.
    if (looks_ <= heart_search_s && sleeper.usual_size == 0 && sleeper.beat_interval > 0 && any() && alone_ &&
        !is_heart(lines_[0], sleeper.beat_interval)) {
        lines_.clear();
    }
    held_s_ = lines_.empty() ? 0 : held_s_ + 1;
    for (LineFit& fit : fits_) {
        const bool due = calm_ >= fit.length() && looks_ % wait_s(fit.length()) == 0;
        const Finding finding = due ? examine(fit, sleeper) : Finding::nothing;
        if (finding == Finding::nothing) {
            continue;
        }
        found_in_ = fit.length();
        alone_ = finding != Finding::under_breathing;
        beside_ = sleeper.ripple + least_line * sleeper.noise_rms;
        unconfirmed_s_ = 0;
        // At the start a missing heartbeat may only not have been found yet.
        if (held_s_ >= learning_s && looks_ > heart_search_s) {
            known_ = lines_[0];
        }
        const std::size_t reach = finding == Finding::proven ? reach_of(fit.length()) : line_windows.front();
        return alone_ ? static_cast<double>(std::min(quiet_for(fit.length()), reach)) / trace_rate_hz : 0;
    }
    const bool silenced = any() && alone_ && dsp::span_of(cleaned_.last(2 * period_of(lines_[0]))) < sleeper.threshold;
    if (!silenced && calm_ >= found_in_ && ++unconfirmed_s_ > 2 * wait_s(found_in_) + 1) {
        lines_.clear();
    }
    return std::exchange(ghost_s_, 0);
}

bool SinusoidCanceller::is_known(const Line& line) const {
    return std::abs(line.turn - known_.turn) < same_pace * known_.turn &&
           std::abs(line.size() - known_.size()) < same_size * known_.size();
}

/// True for a line that need not be as steady, since it cannot well be breathing.
bool SinusoidCanceller::is_excused(const Line& line, const Sleeper& sleeper) const {
    return is_known(line) || line.size() < faint_share * sleeper.usual_size;
}

Lines SinusoidCanceller::steady_lines(LineFit& fit, const Sleeper& sleeper) const {
    Lines lines;
    fit.begin(window_.last(fit.length()));
    for (std::size_t tries = 0; tries < most_lines; ++tries) {
        const std::optional<Line> line = fit.strongest();
        if (!line || line->size() < least_line * sleeper.noise_rms) {
            break;
        }
        if (!is_heart(*line, sleeper.beat_interval)) {
            const double steady = scatter_limit(*line, fit.length(), sleeper, steady_scatter);
            if (!(line->scatter < (is_excused(*line, sleeper) ? excused_scatter : steady))) {
                break;
            }
            lines.push_back(*line);
        }
        fit.subtract(*line);
    }
    return lines;
}

SinusoidCanceller::Finding SinusoidCanceller::examine(LineFit& fit, const Sleeper& sleeper) {
    const std::span<const float> window = window_.last(fit.length());
    const bool is_long = fit.length() >= long_window;
    const bool unfound = sleeper.usual_size == 0;
    const float covered = covered_share * sleeper.usual_size;
    if (!is_long && !unfound && dsp::span_of(window) > 1.5F * std::max(covered, known_.size())) {
        return Finding::nothing;
    }
    const Lines lines = steady_lines(fit, sleeper);
    if (lines.empty()) {
        return Finding::nothing;
    }
    const float size = size_of(lines);
    const double cycles = lines[0].turn * static_cast<double>(fit.length()) / (2 * std::numbers::pi);
    const bool unwavering = cycles > proof_cycles && lines[0].scatter < sure_scatter;
    const bool lifeless =
        sleeper.beat_interval == 0 && is_exact(lines[0], fit.length(), cycles > proof_cycles ? sleeper.noise_rms : 0);
    const bool lasting = cycles > lasting_cycles || fit.length() == line_windows.back();
    // Shallow breathing is steady for a few breaths now and then; a machine is from the moment it is uncovered.
    const bool uncovered =
        size < covered &&
        (!is_long || lines[0].scatter < scatter_limit(lines[0], fit.length(), sleeper, sure_scatter)) &&
        quiet_for(fit.length()) < reach_of(fit.length());

    Finding finding = Finding::nothing;
    if (dsp::span_of(fit.rest()) > std::max(alone_share * size, sleeper.threshold) + sleeper.ripple) {
        const bool beside = unwavering && is_long && has_other_rhythm(window, lines[0]);
        finding = beside || is_known(lines[0]) ? Finding::under_breathing : Finding::nothing;
    } else if (is_excused(lines[0], sleeper) || uncovered || (lifeless && unfound)) {
        finding = Finding::proven;
    } else if ((unwavering && size < long_covered_share * sleeper.usual_size) || (lifeless && lasting)) {
        finding = Finding::suspected;
    }
    if (finding != Finding::nothing) {
        lines_ = lines;
    }
    return finding;
}

std::size_t SinusoidCanceller::quiet_for(std::size_t length) const {
    const float limit = 1.2F * dsp::span_of(window_.last(length));
    constexpr std::size_t stride = 4;
    while (length + stride <= calm_ && dsp::span_of(window_.last(length + stride)) < limit) {
        length += stride;
    }
    return length;
}

}  // namespace bedwatch::respiration
