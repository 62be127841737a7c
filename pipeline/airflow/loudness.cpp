#include "pipeline/airflow/loudness.hpp"

#include <numeric>

#include "pipeline/dsp/statistics.hpp"
#include "pipeline/input/analyser.hpp"

namespace bedwatch::airflow {
namespace {

/// In bins of 31 Hz: from 94 Hz, above the heart sounds and most rumble, to 875 Hz, where resampling cuts off.
constexpr std::array<std::size_t, Loudness::band_count + 1> band_edges{3, 5, 8, 12, 16, 20, 24, 28};

/// In bins: a tone is compared with the spectrum this far to each side, which its own skirts do not reach.
constexpr std::size_t tone_reach = 3;

/// Of the power of the whole sound: less than this is rounding.
constexpr float least_power = 1e-7F;

/// A breath changes the colour of the sound, while rain, waves and rubbing mostly just swell. So this share of what all
/// bands have in common is left out of the rate.
constexpr float common_share = 0.75F;

/// A real room is rhythmic less often than a simulated one, so a clear rate says more than the network has learned.
constexpr float prior_gain = 16;
constexpr float neutral_cue = 1;

}  // namespace

Loudness::Loudness(Range per_minute) : fft_(frame_size), rate_(per_minute, 2 / step_s, band_count) {
    for (std::size_t index = 0; index < frame_size; ++index) {
        taper_[index] = static_cast<float>(dsp::hann((2 * static_cast<double>(index) + 1) / frame_size - 1));
    }
}

void Loudness::restart() {
    levels_.clear();
    std::ranges::for_each(band_powers_, [](auto& powers) { powers.clear(); });
    bands_.reset();
    rate_.restart();
}

void Loudness::note_bands() {
    std::ranges::transform(band_powers_, bands_.emplace().begin(),
                           [](const auto& powers) { return std::log(dsp::quantile(powers, 0.25F)); });
    const float common = common_share * std::accumulate(bands_->begin(), bands_->end(), 0.0F) / band_count;
    std::ranges::for_each(*bands_, [common](float& level) { level -= common; });
    rate_.push(*bands_);
}

float Loudness::take_frame(Powers& sums) {
    const float mean = std::accumulate(window_.begin(), window_.end(), 0.0F) / frame_size;
    std::array<float, frame_size> tapered{};
    std::ranges::transform(window_, taper_, tapered.begin(),
                           [mean](float sample, float weight) { return (sample - mean) * weight; });
    std::array<std::complex<float>, frame_size / 2 + 1> spectrum;
    fft_.forward(tapered, spectrum);
    const float floor =
        least_power * dsp::dot(tapered.data(), tapered.data(), frame_size) + std::numeric_limits<float>::min();
    Powers powers;
    for (std::size_t bin = 0; bin < powers.size(); ++bin) {
        sums[bin] += powers[bin] = std::norm(spectrum[bin]) + floor;
    }
    // Each band has an equal say, so that a breath is heard above a louder hum.
    double product = 1;
    for (std::size_t band = 0; band + 1 < band_edges.size(); ++band) {
        band_powers_[band].push(std::accumulate(&powers[band_edges[band]], &powers[band_edges[band + 1]], 0.0F));
        product *= band_powers_[band].back();
    }
    return static_cast<float>(std::log(product) / (band_edges.size() - 1));
}

respiration::SensedStep Loudness::process(std::span<const float> samples, bool blank) {
    respiration::SensedStep step{.blank = blank};
    if (blank) {
        levels_.clear();
        for (int half = 0; bands_ && half < 2; ++half) {
            rate_.push(*bands_);
        }
        return step;
    }
    if (levels_.empty()) {
        std::ranges::copy(samples.first(frame_size), window_.begin());
    }
    const std::size_t hop = samples.size() / step.trace.size();
    Powers powers{};
    for (std::size_t index = 0; index < step.trace.size(); ++index) {
        std::ranges::copy(samples.subspan(index * hop, hop),
                          std::shift_left(window_.begin(), window_.end(), static_cast<std::ptrdiff_t>(hop)));
        levels_.push(step.vibration[index] = take_frame(powers));
        step.trace[index] = dsp::quantile(levels_, 0.25F);
        if ((index + 1) % (step.trace.size() / 2) == 0) {
            note_bands();
        }
    }
    float tone = 1;
    float pitch = 0;
    for (std::size_t bin = band_edges.front(); bin < band_edges.back(); ++bin) {
        const float ratio = powers[bin] / std::max(powers[bin - tone_reach], powers[bin + tone_reach]);
        pitch = ratio > tone ? static_cast<float>(bin) / static_cast<float>(band_edges.back()) : pitch;
        tone = std::max(tone, ratio);
    }
    const auto confidence = [](const auto& rate) { return rate ? 4 * rate->confidence : 0; };
    step.cues = {std::log(tone) / 2, pitch * std::min(std::log(tone), 2.0F), confidence(rate_.rate()),
                 confidence(rate_.long_rate())};
    step.prior_odds = prior_gain * (step.cues[2] - neutral_cue);
    return step;
}

}  // namespace bedwatch::airflow
