#include "pipeline/airflow/sound_source.hpp"

#include <numeric>

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::airflow {
namespace {

/// Levels are natural logarithms of power: 1 is 4.3 dB. Steady noise of any colour and loudness
/// wavers by less than this, so it is the floor of the threshold.
constexpr float min_swell = 0.6F;

/// Of the usual swell's height, which is not relearned in a pause.
constexpr float swell_share = 0.3F;

/// A sound 17 dB above the recent breaths is something else.
constexpr float too_loud = 4;

/// No in-breath and out-breath together last longer; a machine that has been switched on does.
constexpr Seconds longest_swell_s = 8;

/// One noise is no breath. A first rhythm takes three, a known one resumes with two.
constexpr int swells_to_find = 3;
constexpr int swells_to_resume = 2;

/// A sound under this share of a period after the last breath is the other half of it.
constexpr double same_breath_share = 0.7;

/// A lull in a noise that is shorter than this is no chance to hear a breath.
constexpr Seconds noise_tail_s = 2;

}  // namespace

SoundSource::SoundSource(const DetectionSettings& settings, std::size_t channel)
    : Source(Evidence::airflow, {{channel, Loudness::sound_rate_hz}}),
      per_minute_(settings.breaths_per_minute),
      shortest_swell_s_(std::clamp(0.225 * 60 / per_minute_.high, 0.15, 0.3)),
      loudness_(shortest_swell_s_),
      rate_(per_minute_, Loudness::rate_hz, Loudness::band_count) {}

void SoundSource::restart() {
    loudness_.restart();
    voicing_ = {};
    rate_.restart();
    peaks_.interrupt();
    levels_.clear();
    heights_.clear();
    tops_.clear();
    period_s_ = 0;
    swells_in_a_row_ = 0;
    primed_ = found_ = false;
    report_ = {};
}

void SoundSource::step(std::span<const Block> blocks, const Context& context) {
    const Block& block = blocks.front();
    const std::size_t half = block.samples.size() / 2;
    for (std::size_t part = 0; part < 2; ++part) {
        const Seconds time = block.start + static_cast<double>(part + 1) / Loudness::rate_hz;
        if (block.missing > 0 || context.sounding || context.agitated) {
            masked_until_ = time + shortest_swell_s_;
        } else {
            loudness_.push(block.samples.subspan(part * half, half));
            voicing_.push(block.samples.subspan(part * half, half));
            if (voicing_.voiced()) {
                voiced_at_ = drowned_at_ = time;
            }
        }
        const float level = listen(time, time <= masked_until_);
        std::fill_n(&report_.trace[part * report_.trace.size() / 2], report_.trace.size() / 2, level);
    }
    update_report(block.start + step_s);
}

float SoundSource::listen(Seconds time, bool masked) {
    if (masked) {
        peaks_.interrupt();
        levels_.clear();
        if (primed_) {
            rate_.push(usual_bands_);
        }
        return 0;
    }
    const Loudness::Bands& bands = loudness_.bands();
    for (std::size_t band = 0; band < bands.size(); ++band) {
        usual_bands_[band] += (primed_ ? 0.02F : 1) * (bands[band] - usual_bands_[band]);
    }
    primed_ = true;
    rate_.push(bands);

    const auto mean = [](const Loudness::Bands& values) {
        return std::accumulate(values.begin(), values.end(), 0.0F) / Loudness::band_count;
    };
    levels_.push(mean(bands));
    const std::size_t span = shortest_swell_s_ < 0.2 ? 2 : 4;
    if (levels_.size() < span) {
        return 0;
    }
    float level = 0;
    for (std::size_t age = 0; age < span; ++age) {
        level += levels_.back(age) / static_cast<float>(span);
    }
    // Less averaging leaves more waver.
    const float floor = min_swell * std::sqrt(0.3F / static_cast<float>(shortest_swell_s_));
    const float threshold = std::max(floor, swell_share * dsp::quantile(heights_, 0.25F));
    if (peaks_.push(time - shortest_swell_s_, level, threshold) == dsp::PeakDetector::Turn::fell) {
        judge_swell(peaks_.peak());
    }
    if (!tops_.empty() && level > dsp::quantile(tops_, 0.5F) - threshold &&
        time - report_.last_effort > longest_gap_s()) {
        // The room is now as loud as the breaths were, so not hearing them proves nothing.
        drowned_at_ = time;
    }
    return level - mean(usual_bands_);
}

void SoundSource::judge_swell(const dsp::PeakDetector::Peak& peak) {
    const Seconds length_s = peak.fell_at - peak.rose_at;
    const bool like_a_breath = length_s >= shortest_swell_s_ && length_s <= longest_swell_s &&
                               (tops_.size() < 5 || peak.top < dsp::quantile(tops_, 0.75F) + too_loud);
    if (!like_a_breath || voiced_at_ >= peak.rose_at) {
        return;
    }
    swells_in_a_row_ =
        peak.rose_at - last_swell_ <= longest_gap_s() ? std::min(swells_in_a_row_ + 1, swells_to_find) : 1;
    last_swell_ = peak.fell_at;
    if (swells_in_a_row_ < (report_.events.empty() ? swells_to_find : swells_to_resume)) {
        return;
    }
    heights_.push(peak.height());
    tops_.push(peak.top);
    report_.last_effort = peak.fell_at;
    if (peak.rose_at - report_.last_event() >= std::max(same_breath_share * period_s_, 60 / per_minute_.high)) {
        report_.events.push(peak.rose_at);
    }
    report_.amplitude = dsp::quantile(heights_, 0.5F);
    report_.weak = report_.amplitude < 1.5F * min_swell;
    // Under half at best: a parent breathes in the same room, and must not overrule a good mat that feels nothing.
    const float quality = rate_.rate() ? 0.3F + 0.1F * rate_.rate()->confidence : 0.2F;
    report_.quality += (report_.quality == 0 ? 1 : 0.15F) * (quality - report_.quality);
}

Seconds SoundSource::longest_gap_s() const { return std::min(60 / per_minute_.low, period_s_ > 0 ? 2 * period_s_ : 8); }

void SoundSource::update_report(Seconds now) {
    const auto& rate = rate_.rate();
    const bool fresh = rate && now - report_.last_effort < std::max(3 * 60.0 / rate->per_minute, 6.0);
    report_.per_minute = fresh ? std::optional(rate->per_minute) : std::nullopt;
    report_.confidence = fresh ? rate->confidence : 0;
    period_s_ = fresh ? 60 / rate->per_minute : period_s_;

    const bool hearing = fresh && now - report_.last_effort < longest_gap_s();
    found_ |= hearing;
    if (hearing) {
        report_.reason = SourceReason::rhythm;
    } else if (now <= masked_until_) {
        report_.reason = SourceReason::own_alarm;
    } else if (now - drowned_at_ < noise_tail_s) {
        report_.reason = SourceReason::noise;
    } else if (report_.weak) {
        report_.reason = SourceReason::weak;
    } else {
        // Quiet after a rustle counts like any other: a sleeper who cannot breathe struggles.
        report_.reason = found_ ? SourceReason::rhythm : SourceReason::noise;
    }
}

}  // namespace bedwatch::airflow
