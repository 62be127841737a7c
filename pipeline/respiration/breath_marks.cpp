#include "pipeline/respiration/breath_marks.hpp"

namespace bedwatch::respiration {
namespace {

/// A turn on a flat top is dated no earlier than this before the stroke that leaves it.
constexpr Seconds longest_turn_s = 1;
/// Of the period: a turn sooner than this after a breath belongs to the same breath.
constexpr double same_breath = 0.7;

/// Of a breath. One stroke this large ends a pause; smaller ones must come three in a row.
constexpr float lone_share = 0.4F;
constexpr std::size_t small_strokes = 3;
/// Times the threshold, for the same: where the breaths were near the noise, it reaches their size now and then.
constexpr float lone_margin = 1.5F;

}  // namespace

void BreathMarks::update(const BreathDetector& finder, Seconds period, RhythmReport& report) {
    if (finder.strokes().size() < 2 || finder.strokes().back().reached <= reached_) {
        return;
    }
    const HalfCycle& stroke = finder.strokes().back();
    reached_ = stroke.reached;
    const Seconds turn = std::max(stroke.turn, stroke.onset - longest_turn_s);
    if (efforts_.empty() || efforts_.back().onset != stroke.onset) {
        if (!counts(finder, period)) {
            return;
        }
        efforts_.push({stroke.onset, turn});
        const bool second_half = finder.strokes().back(1).onset == event_onset_;
        if (!second_half && stroke.onset - event_onset_ >= same_breath * period) {
            report.events.push(turn);
            event_onset_ = stroke.onset;
        }
    }
    // `classic` gives less time than a slow breath takes, so there the whole of a stroke counts.
    if (band_.exact_hz) {
        efforts_.back().time = std::min(stroke.reached, turn + band_.period_s.high / 2);
    }
    report.last_effort = efforts_.back().time;
}

bool BreathMarks::counts(const BreathDetector& finder, Seconds period) const {
    const Strokes& strokes = finder.strokes();
    const bool drift = strokes.back().reached - strokes.back().onset > band_.period_s.high / 2;
    if (strokes.back().first || drift || (band_.exact_hz && !in_band(finder))) {
        return false;
    }
    if (strokes.back().size > std::max(lone_share * finder.size(), lone_margin * finder.threshold())) {
        return true;
    }
    if (period == 0 || efforts_.empty() || strokes.back().onset - efforts_.back().onset < period) {
        return strokes.back().linked;
    }
    bool in_rhythm = finder.run() >= small_strokes;
    for (std::size_t age = 1; in_rhythm && age < small_strokes; ++age) {
        in_rhythm = strokes.back(age - 1).onset - strokes.back(age).onset < period;
    }
    return in_rhythm;
}

bool BreathMarks::in_band(const BreathDetector& finder) const {
    const Strokes& strokes = finder.strokes();
    // A stroke that began out of sight has no true onset, and one much smaller than the next is a fragment.
    std::size_t whole = 1;
    while (whole < std::min<std::size_t>(finder.run(), 5) && !strokes.back(whole).first &&
           strokes.back(whole).size > lone_share * std::max(strokes.back(whole - 1).size, finder.size())) {
        ++whole;
    }
    const std::size_t breaths = (whole - 1) / 2;
    return breaths > 0 &&
           band_.measures((strokes.back().onset - strokes.back(2 * breaths).onset) / static_cast<double>(breaths));
}

void BreathMarks::take_back(Seconds since, RhythmReport& report) {
    while (!efforts_.empty() && efforts_.back().onset >= since) {
        efforts_.pop_back();
    }
    report.last_effort = efforts_.empty() ? never : efforts_.back().time;
    while (report.last_event() > report.last_effort) {
        report.events.pop_back();
    }
}

}  // namespace bedwatch::respiration
