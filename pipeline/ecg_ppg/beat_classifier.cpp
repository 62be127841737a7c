#include "pipeline/ecg_ppg/beat_classifier.hpp"

#include "pipeline/dsp/rhythm.hpp"
#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::ecg_ppg {
namespace {

struct Rules {
    float full_share;   ///< of the usual height: P waves and the ripples of a pulse stay under it
    float alike;        ///< the correlation of two beats of one kind; smooth noise comes closer to a pulse
    std::size_t twins;  ///< how far back a beat may find its like; ectopic beats come seldom
    Seconds echo_s;     ///< a T wave or dicrotic wave comes within this of its beat, at 60 a minute
    float sound_share;  ///< of a window's beats must be clear; an ECG in arrhythmia has many shapes
};
constexpr Rules ecg_rules{.full_share = 0.3F, .alike = 0.85F, .twins = 16, .echo_s = 0.48, .sound_share = 0.5F};
constexpr Rules ppg_rules{.full_share = 0.35F, .alike = 0.9F, .twins = 3, .echo_s = 0.62, .sound_share = 0.7F};

const Rules& rules_of(Modality modality) { return modality == Modality::ecg ? ecg_rules : ppg_rules; }

// Enough to outvote a couplet of ectopic beats, and only seconds long.
constexpr std::size_t window_beats = 8;
// So small a beat must match closely, for a lone P wave is not unlike a small QRS complex.
constexpr float faint_correlation = 0.93F;
// Two beats of one kind differ in height by less than this, however deep the breath.
constexpr float twin_height_ratio = 1.6F;
// Of the usual height: a beat under a smaller artefact would still stand out.
constexpr float masking_share = 0.6F;
// An echo is at most this share of its beat's height, falling to the second by the end of its time.
constexpr float early_echo_share = 0.65F;
constexpr float late_echo_share = 0.38F;
// An echo hardly moves later in a heart slower than this, and ectopic beats come soon after.
constexpr Seconds longest_echo_cycle_s = 1.1;
// Breathing changes one interval from the next by less than this share.
constexpr double steady_interval_share = 0.25;
// A window's count of peaks is compared with the last one's, and no sinus rhythm changes by this ratio.
constexpr Seconds count_window_s = 4;
constexpr double plausible_count_ratio = 1.6;
// The beat from before a sudden growth is remembered for longer than a spell of exercise or patting lasts.
constexpr Seconds settled_memory_s = 3600;

}  // namespace

bool BeatClassifier::consider(const Peak& peak, Circumstances circumstances) {
    const Rules& rules = rules_of(modality_);
    recall_settled(peak);
    const float level = level_ > 0 ? level_ : tallest_recent(peak.time);
    const bool full = peak.height >= rules.full_share * level;
    const bool usual = correlation(peak.shape, usual_shape_) >= (full ? rules.alike : faint_correlation);
    if (!(full || (usual && peak.height >= dsp::faintest_share * level)) || is_echo(peak)) {
        return false;
    }
    // In a fast heart the T waves fill the time between beats, and are measured as noise.
    const bool drowned =
        !(usual && full) && (circumstances.agitated || peak.height < least_signal_to_noise * peak.noise);
    const bool alike = !drowned && (usual || has_twin(peak));
    const bool clear = alike && ((full && (usual || !circumstances.near_gap)) || keeps_time(peak));
    if (!clear && peak.height >= masking_share * level) {
        last_masked_ = peak.time;
    }
    if (drowned) {
        return false;
    }
    if (clear) {
        drop_intruders(peak.time);
    }
    beats_.push({peak, usual, alike, clear});
    // After an implausible count all beats but one must be clear, as they are when the heart truly slows.
    sound_ = clear_share() >= (count_is_plausible() ? rules.sound_share : 1 - 1.0F / window_beats);
    if (sound_ && clear && (usual || !circumstances.moving || level_ == 0)) {
        learn();
    }
    return true;
}

float BeatClassifier::clear_share() const {
    float clear = 0;
    for (std::size_t age = 0; age < std::min(window_beats, beats_.size()); ++age) {
        clear += beats_.back(age).clear ? 1.0F : 0.0F;
    }
    return clear / window_beats;
}

Seconds BeatClassifier::usual_interval() const {
    std::array<float, window_beats - 1> intervals{};
    std::size_t count = 0;
    for (; count < intervals.size() && count + 1 < beats_.size(); ++count) {
        intervals[count] = static_cast<float>(beats_.back(count).peak.time - beats_.back(count + 1).peak.time);
    }
    return dsp::median({intervals.data(), count});
}

float BeatClassifier::tallest_recent(Seconds now) const {
    float tallest = 0;
    for (std::size_t age = 0; age < beats_.size() && now - beats_.back(age).peak.time < dsp::slowest_interval_s;
         ++age) {
        tallest = std::max(tallest, beats_.back(age).peak.height);
    }
    return tallest;
}

bool BeatClassifier::has_twin(const Peak& peak) const {
    const Rules& rules = rules_of(modality_);
    for (std::size_t age = 0; age < std::min(rules.twins, beats_.size()); ++age) {
        const Peak& other = beats_.back(age).peak;
        const bool same_height =
            std::max(peak.height, other.height) < twin_height_ratio * std::min(peak.height, other.height);
        if (same_height && correlation(peak.shape, other.shape) >= rules.alike) {
            return true;
        }
    }
    return false;
}

bool BeatClassifier::is_echo(const Peak& peak) const {
    if (beats_.empty()) {
        return false;
    }
    const Peak& last = beats_.back().peak;
    // A giant artefact has no T wave, and must not hide the beat after it.
    const bool capped = level_ > 0 && !beats_.back().clear;
    const float parent = capped ? std::min(last.height, twin_height_ratio * level_) : last.height;
    // The cycle reaches back to a beat of like height, so that echoes once taken for beats do not shorten it.
    const float like_height = early_echo_share * (level_ > 0 ? std::min(parent, level_) : parent);
    std::size_t age = 1;
    while (age < beats_.size() && beats_.back(age).peak.height < like_height) {
        ++age;
    }
    const Seconds reach_back_s = age < beats_.size() ? last.time - beats_.back(age).peak.time : 1;
    const Seconds cycle = std::min(std::max(reach_back_s, usual_interval()), longest_echo_cycle_s);
    // Bazett's rule: the QT time goes with the root of the cycle.
    const auto lateness = static_cast<float>((peak.time - last.time) / (rules_of(modality_).echo_s * std::sqrt(cycle)));
    const float share = std::lerp(early_echo_share, late_echo_share, lateness);
    return lateness < 1 && peak.height < share * parent;
}

bool BeatClassifier::keeps_time(const Peak& peak) const {
    if (beats_.size() < 2 || !beats_.back().alike) {
        return false;
    }
    const Seconds before = beats_.back().peak.time - beats_.back(1).peak.time;
    return std::abs(peak.time - beats_.back().peak.time - before) < steady_interval_share * before;
}

// Doubtful beats between two clear ones that are themselves one interval apart were artefacts.
void BeatClassifier::drop_intruders(Seconds clear_beat) {
    std::size_t doubtful = 0;
    while (doubtful < beats_.size() && !beats_.back(doubtful).clear) {
        ++doubtful;
    }
    const Seconds one_interval = (1 + steady_interval_share) * usual_interval();
    if (doubtful < beats_.size() && clear_beat - beats_.back(doubtful).peak.time < one_interval) {
        for (; doubtful > 0; --doubtful) {
            beats_.pop_back();
        }
    }
}

bool BeatClassifier::count_is_plausible() const {
    std::array<double, 2> counts{};
    for (std::size_t age = 0; age < beats_.size(); ++age) {
        const Seconds ago = beats_.back().peak.time - beats_.back(age).peak.time;
        if (ago < 2 * count_window_s) {
            ++counts[ago < count_window_s ? 0 : 1];
        }
    }
    // One beat more or less is only where the window's edge happens to fall.
    return std::max(counts[0], counts[1]) - 1 <= plausible_count_ratio * std::min(counts[0], counts[1]);
}

float BeatClassifier::median_clear_height() const {
    std::array<float, window_beats> values{};
    std::size_t count = 0;
    for (std::size_t age = 0; age < beats_.size() && count < values.size(); ++age) {
        if (beats_.back(age).clear) {
            values[count++] = beats_.back(age).peak.height;
        }
    }
    return dsp::median({values.data(), count});
}

void BeatClassifier::learn() {
    level_ = median_clear_height();
    const Peak& peak = beats_.back().peak;
    for (std::size_t index = 0; index < usual_shape_.size(); ++index) {
        usual_shape_[index] += (peak.shape[index] - usual_shape_[index]) / window_beats;
    }
    normalise(usual_shape_);
    if (settled_.level == 0 || peak.time - settled_.time > settled_memory_s) {
        settled_ = {peak.time, level_, usual_shape_};
    } else if (std::max(level_, peak.height) < twin_height_ratio * settled_.level) {
        settled_ = {peak.time, std::min(settled_.level, level_), usual_shape_};
    }
}

// Rhythmic motion is learnt as a tall pulse. When it ends, the true one must not look like an asystole beside it.
void BeatClassifier::recall_settled(const Peak& peak) {
    const bool too_small = peak.height < rules_of(modality_).full_share * level_;
    const bool as_before =
        std::max(peak.height, settled_.level) < twin_height_ratio * std::min(peak.height, settled_.level) &&
        correlation(peak.shape, settled_.shape) >= faint_correlation;
    if (too_small && as_before && !is_echo(peak)) {
        level_ = settled_.level;
        usual_shape_ = settled_.shape;
        beats_.clear();
    }
}

}  // namespace bedwatch::ecg_ppg
