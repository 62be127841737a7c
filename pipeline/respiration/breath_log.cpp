#include "pipeline/respiration/breath_log.hpp"

#include "pipeline/dsp/rhythm.hpp"

namespace bedwatch::respiration {
namespace {

/// Log odds under which there has been no breath within a look back.
constexpr float refuted_odds = -0.5F;

/// A little over even odds, so that a waver in a slow breath is no half cycle.
constexpr float turning_odds = 0.2F;

}  // namespace

void BreathLog::update(Seconds judged, const Activations& odds, bool credible) {
    bool under_way = false;
    for (std::size_t half = 0; credible && half < 2; ++half) {
        const auto [less, more] = std::minmax(odds[rising + half], odds[falling + half]);
        under_way |= more > turning_odds;
        if (more > turning_odds && less < 0) {
            note_direction(judged - static_cast<double>(2 - half) * frame_s_ / 2,
                           odds[rising + half] > odds[falling + half]);
        }
    }
    // A breath within a short look back is within the longer ones too.
    float breath_odds = odds[breathed];
    for (std::size_t look = 0; look < look_back_frames.size(); ++look) {
        const Seconds since = judged - static_cast<double>(look_back_frames[look]) * frame_s_;
        breath_odds = std::max(breath_odds, odds[breathed + look]);
        // A slow half cycle may have been noticed after it began, and outlasts the shortest look.
        if (breath_odds < refuted_odds && !(under_way && look == 0)) {
            take_back(since + frame_s_);
        } else if (credible && !band_hz_ && breath_odds > sure_odds && last_effort() < since && !breaths_.empty()) {
            // After a pause it is a breath of its own, such as a gasp that is over too soon to show its rise.
            if (look == 0 && since - last_effort() > static_cast<double>(look_back_frames[1]) * frame_s_) {
                breaths_.push(since);
            }
            efforts_.push(since);
        }
    }
}

void BreathLog::note_direction(Seconds time, bool rises) {
    const bool turned = halves_.empty() || halves_.back().rises != rises;
    if (turned) {
        halves_.push({time, rises, std::exchange(linked_, true)});
    }
    judge_pace();
    if (!in_band_) {
        return;
    }
    if (turned && rises) {
        breaths_.push(time);
    }
    // `classic` gives less time than a slow breath takes, so there the whole of a half cycle counts.
    if (turned || (band_hz_ && time - halves_.back().onset < 1 / band_hz_->low / 2)) {
        efforts_.push(time);
    }
}

/// By the last two breaths, or by the last one where a pause or a gap came before it. Across a gap the verdict stands.
void BreathLog::judge_pace() {
    std::size_t whole = 0;
    while (whole < 4 && whole + 1 < halves_.size() && halves_.back(whole).linked) {
        ++whole;
    }
    if (!band_hz_ || whole < 2) {
        return;
    }
    const auto pace_hz = [this](std::size_t breaths) {
        return static_cast<double>(breaths) / (halves_.back().onset - halves_.back(2 * breaths).onset);
    };
    const double hz = pace_hz(whole / 2) < pace_hz(1) / 2 ? pace_hz(1) : pace_hz(whole / 2);
    in_band_ = hz > band_hz_->low / dsp::rate_slack && hz < band_hz_->high * dsp::rate_slack;
}

void BreathLog::take_back(Seconds since) {
    for (; !halves_.empty() && halves_.back().onset > since; linked_ = false) {
        halves_.pop_back();
    }
    while (!breaths_.empty() && breaths_.back() > since) {
        breaths_.pop_back();
    }
    while (last_effort() > since) {
        efforts_.pop_back();
    }
}

}  // namespace bedwatch::respiration
