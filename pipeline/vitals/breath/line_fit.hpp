#pragma once

#include <vector>

#include "pipeline/dsp/fft.hpp"
#include "pipeline/fixed_vector.hpp"

namespace bedwatch::vitals::breath {

/// A sinusoid in the breathing trace.
struct Line {
    double turn = 0;              ///< radians for each sample
    std::complex<double> phasor;  ///< its real part is the newest sample

    double scatter = 0;  ///< RMS difference between the parts of the window, as a share of the line

    float size() const { return 2 * static_cast<float>(std::sqrt(std::norm(phasor))); }
};

/// A wobble and two of its harmonics, or three machines.
using Lines = FixedVector<Line, 3>;

/// Finds the sinusoids that keep their size and pace through a window .
class LineFit {
public:
    explicit LineFit(std::size_t length);

    std::size_t length() const { return rest_.size(); }

    /// Strongest first, until one is unsteady or lost in the noise.
    Lines find(std::span<const float> window, float noise_rms);

    /// The last window without its slope and its lines.
    std::span<const float> rest() const { return rest_; }

private:
    void remove_slope(std::span<const float> window);
    double strongest_turn();
    void fit(Line& line) const;
    void subtract(const Line& line);

    dsp::RealFft fft_;
    std::vector<float> rest_;
    std::vector<float> taper_;
    std::vector<float> part_taper_;
    std::vector<float> padded_;
    std::vector<std::complex<float>> spectrum_;
};

}  // namespace bedwatch::vitals::breath
