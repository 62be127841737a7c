#include "pipeline/vitals/beat/machine_lines.hpp"

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::vitals::beat {
namespace {

// Long enough to part a tone from the heart's harmonics, which lie 0.4 Hz or more apart.
constexpr Seconds survey_window_s = 5.12;
constexpr Seconds survey_every_s = 2;
// A line has this many times the power of the bins just outside the window's main lobe.
constexpr float line_prominence = 6;
constexpr std::size_t lobe_bins = 3;
// Weaker than this beside the strongest bin, a line can neither hide a beat nor pass as one.
constexpr float negligible_power_share = 0.003F;
// A motor holds its speed to this share for this many turns; a heart wanders more.
constexpr float steady_share = 0.004F;
constexpr float steady_cycles = 80;
// A paced heart is steady too, but comes as a comb: harmonics of like power, at most 4 Hz apart.
constexpr float comb_reach_hz = 8.5F;
constexpr float comb_power_share = 0.2F;
// Wide enough to follow a motor's drift, narrow enough to leave a beat's shape alone.
constexpr double notch_width_hz = 0.4;

std::complex<float> turned(std::complex<float> a, std::complex<float> b) {
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

}  // namespace

MachineLines::MachineLines(double rate_hz)
    : rate_hz_(rate_hz),
      fft_(samples_in(survey_window_s, rate_hz)),
      recent_(fft_.size()),
      window_(fft_.size()),
      frame_(fft_.size()),
      spectrum_(fft_.bins()),
      power_(fft_.bins()) {
    for (std::size_t index = 0; index < window_.size(); ++index) {
        window_[index] =
            static_cast<float>(dsp::hann(2 * static_cast<double>(index) / static_cast<double>(window_.size()) - 1));
    }
    restart();
}

void MachineLines::restart() {
    lines_.clear();
    until_survey_ = recent_.size();
}

void MachineLines::remove(std::span<float> block, bool disturbed) {
    recent_.push(block);
    const float gain = disturbed ? 0 : static_cast<float>(2 * std::numbers::pi * notch_width_hz / rate_hz_);
    for (Line& line : lines_) {
        if (!line.removed) {
            continue;
        }
        for (float& sample : block) {
            line.tone = turned(line.tone, line.turn);
            sample -= line.tone.real();
            line.tone += gain * sample;
        }
    }
    until_survey_ = disturbed ? recent_.size() : until_survey_ - std::min(until_survey_, block.size());
    if (until_survey_ == 0) {
        survey();
        until_survey_ = samples_in(survey_every_s, rate_hz_);
    }
}

void MachineLines::survey() {
    Lines found = find_peaks();
    for (Line& line : found) {
        for (const Line& known : lines_) {
            // A line already being removed may drift within its notch.
            const float reach = known.removed ? static_cast<float>(notch_width_hz) / 2 : steady_share * line.hz;
            if (std::abs(known.hz - line.hz) < reach) {
                line.age = known.age + survey_every_s;
                line.removed = known.removed;
                line.tone = known.tone;
            }
        }
    }
    lines_ = found;
    for (Line& line : lines_) {
        const bool steady = line.age * line.hz >= steady_cycles;
        if (line.removed || (steady && !in_comb(line))) {
            lock_on(line);
        }
    }
}

MachineLines::Lines MachineLines::find_peaks() {
    for (std::size_t age = 0; age < frame_.size(); ++age) {
        frame_[age] = recent_[age] * window_[age];
    }
    fft_.forward(frame_, spectrum_);
    float strongest = 0;
    for (std::size_t bin = 0; bin < power_.size(); ++bin) {
        power_[bin] = spectrum_[bin].real() * spectrum_[bin].real() + spectrum_[bin].imag() * spectrum_[bin].imag();
        strongest = std::max(strongest, power_[bin]);
    }
    Lines found;
    // From the top down, since motors are what must fit in the list.
    for (std::size_t bin = power_.size() - 2; bin >= lobe_bins; --bin) {
        const float power = power_[bin];
        const float beside = power_[bin - lobe_bins] + power_[std::min(bin + lobe_bins, power_.size() - 1)];
        if (power <= negligible_power_share * strongest || power < line_prominence * beside / 2 ||
            power <= power_[bin - 1] || power < power_[bin + 1]) {
            continue;
        }
        // Exact for one tone under a Hann window.
        const float below = std::sqrt(power_[bin - 1]);
        const float above = std::sqrt(power_[bin + 1]);
        const float offset = 2 * (above - below) / (below + 2 * std::sqrt(power) + above);
        const float bin_hz = static_cast<float>(rate_hz_) / static_cast<float>(fft_.size());
        found.push_back({.hz = (static_cast<float>(bin) + offset) * bin_hz, .power = power});
    }
    return found;
}

bool MachineLines::in_comb(const Line& line) const {
    const auto is_tooth = [&line](const Line& other) {
        return &other != &line && other.age >= line.age / 2 && std::abs(other.hz - line.hz) < comb_reach_hz &&
               other.power > comb_power_share * line.power;
    };
    return std::ranges::count_if(lines_, is_tooth) >= 2;
}

void MachineLines::lock_on(Line& line) {
    line.turn = std::polar(1.0F, static_cast<float>(2 * std::numbers::pi * line.hz / rate_hz_));
    if (line.removed) {
        return;
    }
    // Start from the tone's present size and phase, or it would take seconds to fade.
    std::complex<float> phase = 1;
    line.tone = 0;
    for (std::size_t age = 0; age < frame_.size(); ++age) {
        line.tone += frame_[age] * phase;
        phase = turned(phase, line.turn);
    }
    line.tone *= 4 / static_cast<float>(frame_.size());
    line.removed = true;
    ++learned_;
}

}  // namespace bedwatch::vitals::beat
