#include "pipeline/bcg/line_canceller.hpp"

#include "pipeline/bcg/beat_plan.hpp"
#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::bcg {
namespace {

// Long enough to part a tone from the heart's harmonics, which lie 0.4 Hz or more apart.
constexpr Seconds survey_every_s = 2;
// A line has this many times the power of the bins just outside the window's main lobe.
constexpr float line_prominence = 6;
constexpr std::size_t lobe_bins = 3;
// Weaker than this beside another, a line can neither hide a beat nor pass as one.
constexpr float negligible_power_share = 0.003F;
// A motor holds its speed to this share for this many turns; a heart wanders more.
constexpr float steady_share = 0.004F;
constexpr float steady_cycles = 100;
// A paced heart is steady too, but comes as a comb: three or more harmonics of a rate that a heart can have.
constexpr float comb_tolerance_hz = 0.03F;
// A comb blurs as it ends, and its teeth must not then pass for tones.
constexpr int comb_shelter_surveys = 3;
// A harmonic of the heart that passes over a tone hides it for up to this many surveys.
constexpr int most_credit = 15;
// Wide enough to follow a motor's drift, narrow enough to leave a beat's shape alone.
constexpr double notch_width_hz = 0.55;

std::complex<float> turned(std::complex<float> a, std::complex<float> b) {
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

}  // namespace

LineCanceller::LineCanceller(double rate_hz)
    : rate_hz_(rate_hz),
      fft_(samples_in(spectrum_s, rate_hz)),
      recent_(fft_.size()),
      window_(fft_.size()),
      frame_(fft_.size()),
      spectrum_(fft_.bins()),
      power_(fft_.bins()),
      until_survey_(fft_.size()) {
    for (std::size_t index = 0; index < window_.size(); ++index) {
        window_[index] =
            static_cast<float>(dsp::hann(2 * static_cast<double>(index) / static_cast<double>(window_.size()) - 1));
    }
}

float LineCanceller::remove(std::span<float> block, bool disturbed) {
    recent_.push(block);
    const float gain = disturbed ? 0 : static_cast<float>(2 * std::numbers::pi * notch_width_hz / rate_hz_);
    for (Notch& notch : notches_) {
        // A jolt not yet known for what it is must not ring on either.
        const float limit = 2 * (std::abs(notch.tone.real()) + std::abs(notch.tone.imag()));
        std::complex<float> tone = notch.tone;
        for (float& sample : block) {
            tone = turned(tone, notch.turn);
            sample -= tone.real();
            tone += gain * std::clamp(sample, -limit, limit);
        }
        notch.tone = tone;
    }
    until_survey_ = disturbed ? frame_.size() : until_survey_ - std::min(until_survey_, block.size());
    if (until_survey_ > 0) {
        return 0;
    }
    until_survey_ = samples_in(survey_every_s, rate_hz_);
    return survey();
}

float LineCanceller::survey() {
    Lines found = find_lines();
    for (Line& line : found) {
        for (const Line& known : lines_) {
            if (std::abs(known.first_hz - line.hz) < steady_share * line.hz) {
                line.first_hz = known.first_hz;
                line.sheltered = std::max(known.sheltered - 1, 0);
                line.age = known.age + survey_every_s;
            }
        }
    }
    for (Line known : lines_) {
        // A line that a harmonic of the heart hides for a moment loses some of its age, not all.
        known.age -= survey_every_s;
        const auto continues = [&known](const Line& line) { return line.first_hz == known.first_hz; };
        if (known.age > 0 && std::ranges::none_of(found, continues)) {
            known.seen = false;
            found.push_back(known);
        }
    }
    lines_ = found;
    follow_drift();
    float new_power = 0;
    for (Line& line : lines_) {
        const auto covers = [&line](const Notch& notch) { return std::abs(notch.hz - line.hz) < notch_width_hz / 2; };
        if (!line.seen || line.age * line.hz < steady_cycles || std::ranges::any_of(notches_, covers)) {
            continue;
        }
        if (in_comb(line)) {
            line.sheltered = comb_shelter_surveys;
        } else if (line.sheltered == 0) {
            new_power += add_notch(line.hz);
        }
    }
    return new_power;
}

void LineCanceller::follow_drift() {
    decltype(notches_) kept;
    for (Notch notch : notches_) {
        const Line* line = std::ranges::find_if(lines_, [&notch](const Line& other) {
            return other.seen && std::abs(other.hz - notch.hz) < steady_share * notch.hz;
        });
        if (line != lines_.end()) {
            tune(notch, (notch.hz + line->hz) / 2);
        }
        notch.credit = line != lines_.end() ? std::min(notch.credit + 1, most_credit) : notch.credit - 1;
        if (notch.credit > 0) {
            kept.push_back(notch);
        }
    }
    notches_ = kept;
}

LineCanceller::Lines LineCanceller::find_lines() {
    for (std::size_t age = 0; age < frame_.size(); ++age) {
        frame_[age] = *recent_.since(age) * window_[age];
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
        const float hz = (static_cast<float>(bin) + offset) * bin_hz;
        found.push_back({.hz = hz, .first_hz = hz, .power = power});
    }
    return found;
}

bool LineCanceller::in_comb(const Line& line) const {
    const auto is_tooth = [&line](const Line& other, float spacing_hz) {
        return &other != &line && other.age >= line.age / 2 && other.power > negligible_power_share * line.power &&
               std::abs(std::remainder(other.hz, spacing_hz)) < comb_tolerance_hz;
    };
    return std::ranges::any_of(lines_, [&](const Line& neighbour) {
        const float gap_hz = std::abs(neighbour.hz - line.hz);
        const float harmonic = any_heart_per_minute.contains(60 * gap_hz) ? std::round(line.hz / gap_hz) : 0;
        const auto on_comb = [&](const Line& other) { return is_tooth(other, line.hz / harmonic); };
        return harmonic > 0 && on_comb(neighbour) && std::ranges::count_if(lines_, on_comb) >= 2;
    });
}

float LineCanceller::add_notch(float hz) {
    Notch notch{.credit = 2};
    tune(notch, hz);
    // Start from the tone's present size and phase, or it would take seconds to fade.
    std::complex<float> phase = 1;
    for (const float sample : frame_) {
        notch.tone += sample * phase;
        phase = turned(phase, notch.turn);
    }
    notch.tone *= 4 / static_cast<float>(frame_.size());
    const auto power_of_tone = [](const Notch& other) { return std::norm(other.tone) / 2; };
    if (!notches_.push_back(notch)) {
        Notch& weakest = *std::ranges::min_element(notches_, {}, power_of_tone);
        if (power_of_tone(weakest) > power_of_tone(notch)) {
            return 0;
        }
        weakest = notch;
    }
    return power_of_tone(notch);
}

void LineCanceller::tune(Notch& notch, float hz) const {
    notch.hz = hz;
    notch.turn = std::polar(1.0F, static_cast<float>(2 * std::numbers::pi * hz / rate_hz_));
}

}  // namespace bedwatch::bcg
