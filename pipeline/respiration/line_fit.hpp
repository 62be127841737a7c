#pragma once

#include <optional>
#include <vector>

#include "pipeline/dsp/fft.hpp"

namespace bedwatch::respiration {

/// A sinusoid in the breathing trace.
struct Line {
    double turn = 0;              ///< radians for each sample
    std::complex<double> phasor;  ///< its real part is the newest sample

    double scatter = 0;  ///< RMS difference between the parts of the window, as a share of the line

    float size() const { return 2 * static_cast<float>(std::sqrt(std::norm(phasor))); }
};

/// Takes a window apart into sinusoids, and says how exactly each keeps its size and pace.
class LineFit {
public:
    explicit LineFit(std::size_t length);

    std::size_t length() const { return rest_.size(); }

    void begin(std::span<const float> window);

    /// The strongest line that is left, if it has enough cycles to be judged.
    std::optional<Line> strongest();

    void subtract(const Line& line);

    /// The window without its slope and the lines subtracted.
    std::span<const float> rest() const { return rest_; }

private:
    double strongest_turn();
    void fit(Line& line) const;

    dsp::RealFft fft_;
    std::vector<float> rest_;
    std::vector<float> taper_;
    std::vector<float> part_taper_;
    std::vector<float> padded_;
    std::vector<std::complex<float>> spectrum_;
};

}  // namespace bedwatch::respiration
