#include "pipeline/airflow/loudness.hpp"

#include <numeric>

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::airflow {
namespace {

constexpr std::size_t frame_hop = 50;

/// In bins of 31 Hz: from 62 Hz, above the heart sounds and most rumble, to 1 kHz.
constexpr std::array<std::size_t, Loudness::band_count + 1> band_edges{2, 4, 6, 9, 12, 16, 20, 24, 28, 32};

/// Clicks and rubbing only ever add power, so a low quantile of the frames sees through them.
constexpr float click_quantile = 0.3F;

constexpr float tiny_power = 1e-30F;

std::vector<float> hann_taper(std::size_t size) {
    std::vector<float> taper(size);
    for (std::size_t index = 0; index < size; ++index) {
        taper[index] =
            static_cast<float>(dsp::hann((2 * static_cast<double>(index) + 1) / static_cast<double>(size) - 1));
    }
    return taper;
}

}  // namespace

Loudness::Loudness(double click_s)
    : click_frames_(static_cast<std::size_t>(std::lround(click_s * sound_rate_hz / frame_hop))),
      fft_(frame_size),
      taper_(hann_taper(frame_size)) {}

void Loudness::restart() {
    primed_ = false;
    std::ranges::for_each(frames_, [](auto& frames) { frames.clear(); });
}

void Loudness::push(std::span<const float> samples) {
    if (!primed_) {
        window_.fill(samples.front());
    }
    bands_.fill(0);
    const std::size_t frame_count = samples.size() / frame_hop;
    for (std::size_t frame = 0; frame < frame_count; ++frame) {
        std::ranges::copy(samples.subspan(frame * frame_hop, frame_hop),
                          std::shift_left(window_.begin(), window_.end(), frame_hop));
        take_spectrum();
        for (std::size_t band = 0; band < band_count; ++band) {
            float power = tiny_power;
            for (std::size_t bin = band_edges[band]; bin < band_edges[band + 1]; ++bin) {
                power += std::norm(spectrum_[bin]);
            }
            frames_[band].push(std::log(power));
            bands_[band] +=
                dsp::quantile(frames_[band], click_quantile, click_frames_) / static_cast<float>(frame_count);
        }
    }
    primed_ = true;
}

void Loudness::take_spectrum() {
    const float mean = std::accumulate(window_.begin(), window_.end(), 0.0F) / frame_size;
    std::array<float, frame_size> tapered{};
    std::ranges::transform(window_, taper_, tapered.begin(),
                           [mean](float sample, float weight) { return (sample - mean) * weight; });
    fft_.forward(tapered, spectrum_);
}

}  // namespace bedwatch::airflow
