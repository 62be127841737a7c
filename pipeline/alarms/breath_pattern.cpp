#include "pipeline/alarms/breath_pattern.hpp"

#include <algorithm>

namespace bedwatch::alarms {
namespace {

/// A gasp and the rebound of the bed, which may be counted as two breaths, are over in this time.
constexpr Seconds longest_gasp_s = 2.5;
/// Of a pause, where that is longer: the filters for slower breathing ring for longer.
constexpr double gasp_share = 0.4;

/// One lone breath between two pauses is common in healthy sleep, and a second is not.
constexpr int sparse_pauses = 3;

}  // namespace

bool BreathPattern::Run::add(Seconds time, Seconds longest_gap_s) {
    const bool after_gap = last != never && time - last > longest_gap_s;
    // A source may take back what it said, and the run then ends earlier or is gone.
    first = after_gap || last == never ? time : std::min(first, time);
    last = time;
    return after_gap;
}

void BreathPattern::update(Seconds now, const fusion::Rhythm& rhythm, const AlarmSettings& settings) {
    const auto& slowest = settings.respiration.low;
    const Seconds pause_s = slowest ? 60 / *slowest : settings.apnea_s[1];
    gasp_s_ = std::max(longest_gasp_s, gasp_share * pause_s);
    // Time alone does not clear a doubt; it takes another breath.
    unlike_before_ = rhythm.unlike_before || (unlike_before_ && rhythm.last_event <= half_cycles_.last);
    if (rhythm.last_event - half_cycles_.last > pause_s) {
        breaths_.first = breaths_.last;
    }
    half_cycles_.add(rhythm.last_event, pause_s / 2);
    breaths_.add(rhythm.last_counted, pause_s);
    // Cries or twitches before the first breath are no slow breathing; the start has its own deadline.
    if (rhythm.status <= SourceStatus::failed || rhythm.last_event == never) {
        activity_ = {};
        pauses_ = 0;
    } else if (activity_.add(std::max({activity_.last, rhythm.last_counted, rhythm.last_movement}), pause_s)) {
        pauses_ = std::min(pauses_ + 1, sparse_pauses);
    }
    if (std::max(activity_.length_s(), half_cycles_.length_s() / 2) >= 2 * gasp_s_) {
        pauses_ = 0;
    }
    sparse_ = pauses_ + (now - activity_.last > pause_s ? 1 : 0) >= sparse_pauses;
}

}  // namespace bedwatch::alarms
