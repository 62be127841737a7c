#pragma once

#include <optional>

#include "pipeline/ecg_ppg/beat_wave.hpp"
#include "pipeline/types/settings.hpp"

namespace bedwatch::ecg_ppg {

/// The wave around a peak, with zero mean and unit length, so that a dot product is a correlation.
using Shape = std::array<float, 32>;

void normalise(Shape& shape);
float correlation(const Shape& one, const Shape& other);

/// A hump that may be a beat.
struct Peak {
    Seconds time = never;  ///< of the R peak, or of the steepest rise of the pulse
    float height = 0;      ///< in strength
    float noise = 0;       ///< the height that noise alone reaches around it
    float swing = 0;       ///< from lowest to highest, in the channel's units
    Shape shape{};
};

/// Finds every hump that is the tallest within the heart's refractory time, and dates it.
class BeatPeakDetector {
public:
    BeatPeakDetector(Modality modality, Range beats_per_minute);

    std::optional<Peak> process(const WaveSample& sample, Seconds time);

    /// The height that noise alone has reached of late. Zero for a PPG,
    /// whose noise is as smooth as its pulses and shows only in their shapes.
    float noise() const;

private:
    bool is_summit() const;
    float landmark_age();
    Peak describe(float age, Seconds now) const;

    Modality modality_;
    float rate_hz_;
    std::size_t refractory_;
    std::size_t summit_age_;
    RingBuffer<WaveSample, 512> wave_;
    float upright_ = 0;  ///< how far R peaks point up rather than down, -1 to 1
};

}  // namespace bedwatch::ecg_ppg
