#include "pipeline/vitals/air/loudness.hpp"

#include <bit>
#include <numeric>

#include "pipeline/vitals/air/quantile_of.hpp"

namespace bedwatch::vitals::air {
namespace {

constexpr std::size_t frame_size = 64;
constexpr std::size_t frame_hop = 50;

/// In bins of 31 Hz: from 62 Hz, above the heart sounds and most rumble, to 1 kHz.
constexpr std::array<std::size_t, Loudness::band_count + 1> band_edges{2, 4, 6, 9, 12, 16, 20, 24, 28, 32};

/// Clicks and rubbing only ever add power, so a low quantile of the frames sees through them.
constexpr float click_quantile = 0.3F;

/// Tonality is judged in stretches of 220 Hz, from 94 Hz: each holds two harmonics of a low voice.
constexpr std::size_t first_tone_bin = 12;
constexpr std::size_t tone_stretch = 28;

/// Geometric over arithmetic mean of a spectrum: 0.56 for noise, less on a slope, near 0 for lines.
constexpr float tonal_flatness = 0.17F;

/// Lines this far above the background are new; steady ones, such as hum, are part of it.
constexpr float tonal_rise = 36;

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
      frame_fft_(frame_size),
      window_fft_(window_size),
      frame_taper_(hann_taper(frame_size)),
      window_taper_(hann_taper(window_size)) {}

void Loudness::restart() {
    primed_ = false;
    recent_tones_ = 0;
    std::ranges::for_each(frames_, [](auto& frames) { frames.clear(); });
}

void Loudness::push(std::span<const float> samples) {
    if (!primed_) {
        window_.fill(samples.front());
    }
    std::ranges::copy(samples, std::shift_left(window_.begin(), window_.end(), std::ssize(samples)));
    bands_.fill(0);
    const std::size_t frame_count = samples.size() / frame_hop;
    for (std::size_t frame = frame_count; frame-- > 0;) {
        take_spectrum(frame_fft_, std::span(window_).subspan(window_size - frame_size - frame * frame_hop, frame_size),
                      frame_taper_);
        for (std::size_t band = 0; band < band_count; ++band) {
            float power = tiny_power;
            for (std::size_t bin = band_edges[band]; bin < band_edges[band + 1]; ++bin) {
                power += std::norm(spectrum_[bin]);
            }
            frames_[band].push(std::log(power));
            bands_[band] += quantile_of(frames_[band], click_quantile, click_frames_) / static_cast<float>(frame_count);
        }
    }
    judge_tonality();
    primed_ = true;
}

void Loudness::take_spectrum(dsp::RealFft& fft, std::span<const float> samples, std::span<const float> taper) {
    const float mean = std::accumulate(samples.begin(), samples.end(), 0.0F) / static_cast<float>(samples.size());
    std::ranges::transform(samples, taper, work_.begin(),
                           [mean](float sample, float weight) { return (sample - mean) * weight; });
    fft.forward(work_, spectrum_);
}

void Loudness::judge_tonality() {
    take_spectrum(window_fft_, window_, window_taper_);
    float in_lines = 0;
    float in_all = 0;
    for (std::size_t first = first_tone_bin; first + tone_stretch <= spectrum_.size(); first += tone_stretch) {
        float mean = 0;
        float mean_log = 0;
        for (std::size_t bin = first; bin < first + tone_stretch; ++bin) {
            const float level = std::log(std::norm(spectrum_[bin]) + tiny_power);
            // The background falls within a second and rises over about a minute.
            float& background = background_[bin];
            background = primed_ ? background + (level < background ? 0.1F : 0.005F) * (level - background) : level;
            mean += std::exp(std::min(level - background, 40.0F)) / tone_stretch;
            mean_log += (level - background) / tone_stretch;
        }
        in_all += mean;
        in_lines += std::exp(mean_log) < tonal_flatness * mean && mean > tonal_rise ? mean : 0;
    }
    // Three tenths out of four, so that the hub's own short breath tick does not count.
    recent_tones_ = (recent_tones_ << 1U | (in_lines > in_all / 2 ? 1U : 0U)) & 0xFU;
    tonal_ = std::popcount(recent_tones_) >= 3;
}

}  // namespace bedwatch::vitals::air
