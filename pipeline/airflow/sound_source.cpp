#include "pipeline/airflow/sound_source.hpp"

namespace bedwatch::airflow {
namespace {

/// A parent breathes in the same room, and must not overrule a good mat that feels nothing.
constexpr float best_quality = 0.15F;

}  // namespace

SoundSource::SoundSource(const DetectionSettings& settings, std::size_t channel)
    : Source(Evidence::airflow, {{channel, Loudness::sound_rate_hz}}),
      loudness_(settings.breaths_per_minute),
      tracker_(settings, Role::sound) {}

void SoundSource::restart() {
    loudness_.restart();
    tracker_.restart();
    had_rate_ = false;
    report_ = {};
}

void SoundSource::step(std::span<const Block> blocks, const Context& context) {
    const Block& block = blocks.front();
    const bool deafened = context.sounding || context.agitated;
    tracker_.step(block.start, loudness_.process(block.samples, deafened || block.missing > 0));
    report_ = tracker_.report();
    const auto& rate = loudness_.rate();
    const bool live = rate && respiration::is_fresh(block.start - report_.last_effort, 60 / rate->per_minute);
    report_.per_minute = live ? std::optional(rate->per_minute) : std::nullopt;
    report_.confidence = live ? rate->confidence : 0;
    report_.irregular = report_.weak = false;
    had_rate_ |= live;
    report_.quality = had_rate_ ? best_quality : 0;
    if (deafened) {
        report_.reason = SourceReason::own_alarm;
    } else if (!had_rate_) {
        report_.reason = std::min(report_.reason, SourceReason::noise);
    }
}

}  // namespace bedwatch::airflow
