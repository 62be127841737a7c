#include "pipeline/respiration/line_fit.hpp"

#include <numeric>

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::respiration {
namespace {

/// The window is judged in parts that overlap by half, each a third of it long.
constexpr std::size_t line_parts = 5;

/// Fewer cycles than this say nothing about steadiness.
constexpr double fewest_cycles = 4;

std::vector<float> hann_taper(std::size_t length) {
    std::vector<float> taper(length);
    const auto count = static_cast<double>(length);
    for (std::size_t index = 0; index < length; ++index) {
        taper[index] = static_cast<float>(dsp::hann((2 * static_cast<double>(index) + 1) / count - 1) * 2 / count);
    }
    return taper;
}

/// The least-squares sinusoid under a taper that sums to 1, as a phasor at the first sample.
std::complex<double> phasor_of(std::span<const float> samples, std::span<const float> taper, double turn) {
    const std::complex<double> step = std::polar(1.0, -turn);
    std::complex<double> wave = 1;
    std::complex<double> sum;
    std::complex<double> image;
    for (std::size_t index = 0; index < taper.size(); ++index) {
        const std::complex<double> weighted = wave * static_cast<double>(taper[index]);
        sum += weighted * static_cast<double>(samples[index]);
        image += weighted * wave;
        wave *= step;
    }
    return 2.0 * (sum - image * std::conj(sum)) / (1 - std::norm(image));
}

}  // namespace

LineFit::LineFit(std::size_t length)
    : fft_(length * 3 / 2),
      rest_(length),
      taper_(hann_taper(length)),
      part_taper_(hann_taper(2 * (length / (line_parts + 1)))),
      padded_(fft_.size()),
      spectrum_(fft_.bins()) {}

std::optional<Line> LineFit::strongest() {
    Line line{.turn = strongest_turn(), .phasor = {}};
    if (line.turn * static_cast<double>(length()) < 2 * std::numbers::pi * fewest_cycles) {
        return std::nullopt;
    }
    fit(line);
    return line;
}

void LineFit::begin(std::span<const float> window) {
    // From tapered means of the two ends, into which a line does not leak.
    const std::size_t part = part_taper_.size();
    const float early = dsp::dot(window.data(), part_taper_.data(), part);
    const float late = dsp::dot(window.last(part).data(), part_taper_.data(), part);
    const float slope = (late - early) / static_cast<float>(length() - part);
    for (std::size_t index = 0; index < length(); ++index) {
        rest_[index] = window[index] - early - slope * (static_cast<float>(index) - static_cast<float>(part - 1) / 2);
    }
}

double LineFit::strongest_turn() {
    std::ranges::transform(rest_, taper_, padded_.begin(), std::multiplies());
    fft_.forward(padded_, spectrum_);
    const auto power = [&](std::size_t bin) { return std::norm(spectrum_[bin]); };
    std::size_t peak = 2;
    for (std::size_t bin = peak; bin + 1 < spectrum_.size(); ++bin) {
        peak = power(bin) > power(peak) ? bin : peak;
    }
    const float offset =
        dsp::peak_offset(std::sqrt(power(peak - 1)), std::sqrt(power(peak)), std::sqrt(power(peak + 1)));
    return 2 * std::numbers::pi * (static_cast<double>(peak) + offset) / static_cast<double>(fft_.size());
}

void LineFit::fit(Line& line) const {
    const std::size_t hop = part_taper_.size() / 2;
    const std::size_t first = length() - (line_parts + 1) * hop;
    std::array<std::complex<double>, line_parts> parts;
    for (std::size_t part = 0; part < line_parts; ++part) {
        const std::size_t start = first + part * hop;
        parts[part] = phasor_of(std::span(rest_).subspan(start), part_taper_, line.turn) *
                      std::polar(1.0, line.turn * static_cast<double>(length() - 1 - start));
    }
    // An error in the frequency shows as the same twist from each part to the next.
    std::complex<double> twist;
    for (std::size_t part = 1; part < line_parts; ++part) {
        twist += parts[part] * std::conj(parts[part - 1]);
    }
    const double error = std::arg(twist) / static_cast<double>(hop);
    line.turn += error;
    for (std::size_t part = 0; part < line_parts; ++part) {
        parts[part] *= std::polar(1.0, error * (static_cast<double>((line_parts - part) * hop) - 0.5));
    }
    line.phasor = std::accumulate(parts.begin(), parts.end(), std::complex<double>()) / double{line_parts};
    double scatter = 0;
    for (const std::complex<double>& part : parts) {
        scatter += std::norm(part - line.phasor) / line_parts;
    }
    line.scatter = std::sqrt(scatter / std::norm(line.phasor));
}

void LineFit::subtract(const Line& line) {
    const std::complex<double> back = std::polar(1.0, -line.turn);
    std::complex<double> wave = line.phasor;
    for (std::size_t index = length(); index-- > 0;) {
        rest_[index] -= static_cast<float>(wave.real());
        wave *= back;
    }
}

}  // namespace bedwatch::respiration
