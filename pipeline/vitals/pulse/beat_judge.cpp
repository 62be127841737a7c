#include "pipeline/vitals/pulse/beat_judge.hpp"

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::vitals::pulse {
namespace {

struct Rules {
    float full_share;   ///< of the usual height: P waves and dicrotic waves stay under it
    float faint_share;  ///< down to this, a peak still counts if it has the usual shape
    float alike;        ///< the correlation of two beats of one kind
    std::size_t kinds;  ///< how many earlier beats one may resemble
    Seconds echo_s;     ///< a T wave or dicrotic wave comes within this of its beat, at 60 a minute
    float sound_share;  ///< of a window's beats must be clear
};
const Rules ecg_rules{0.3F, 0.08F, 0.85F, 16, 0.42, 0.5F};
const Rules ppg_rules{0.35F, 0.1F, 0.9F, 3, 0.5, 0.7F};

const Rules& rules_of(Modality modality) { return modality == Modality::ecg ? ecg_rules : ppg_rules; }

constexpr std::size_t window_beats = 8;
const float echo_share = 0.6F;
constexpr double steady_interval_share = 0.2;
constexpr Seconds count_window_s = 4;
constexpr double plausible_count_ratio = 1.6;
constexpr float shape_memory_beats = 8;
constexpr Seconds longest_interval_s = 3;

}  // namespace

bool BeatJudge::consider(const Peak& peak, float noise) {
    const Rules& rules = rules_of(modality_);
    const float level = level_ > 0 ? level_ : tallest_recent(peak.time);
    const bool full = peak.height >= rules.full_share * level;
    const bool usual = likeness(peak.shape, usual_shape_) >= rules.alike;
    const bool faint = usual && peak.height >= rules.faint_share * level;
    if (!(full || faint) || peak.height < (usual ? 1 : 1.5F) * noise || is_echo(peak)) {
        return false;
    }
    const bool alike = usual || resembles_recent(peak);
    beats_.push({peak, alike, alike && (full || keeps_time(peak))});
    const float needed = count_is_plausible() ? rules.sound_share : 0.85F;
    sound_ = clear_share() >= needed;
    if (sound_ && beats_.back().clear) {
        learn();
    }
    return true;
}

float BeatJudge::clear_share() const {
    float clear = 0;
    for (std::size_t age = 0; age < std::min(window_beats, beats_.size()); ++age) {
        clear += beats_.back(age).clear ? 1.0F : 0.0F;
    }
    return clear / window_beats;
}

Seconds BeatJudge::usual_interval() const {
    std::array<float, window_beats - 1> intervals{};
    std::size_t count = 0;
    for (; count < intervals.size() && count + 1 < beats_.size(); ++count) {
        intervals[count] = static_cast<float>(beats_.back(count).peak.time - beats_.back(count + 1).peak.time);
    }
    return dsp::median({intervals.data(), count});
}

bool BeatJudge::is_echo(const Peak& peak) const {
    if (beats_.empty()) {
        return false;
    }
    const Peak& last = beats_.back().peak;
    const Seconds reach = rules_of(modality_).echo_s * std::sqrt(std::clamp(usual_interval(), 0.3, 1.5));
    const float height = level_ > 0 && beats_.back().alike == false ? std::min(last.height, 2 * level_) : last.height;
    if (modality_ == Modality::ecg && likeness(peak.shape, usual_shape_) >= ecg_rules.alike &&
        peak.height > 0.5F * level_) {
        return false;
    }
    return peak.time - last.time < reach && peak.height < echo_share * height;
}

bool BeatJudge::resembles_recent(const Peak& peak) const {
    const Rules& rules = rules_of(modality_);
    for (std::size_t age = 0; age < std::min(rules.kinds, beats_.size()); ++age) {
        const Peak& other = beats_.back(age).peak;
        if (likeness(peak.shape, other.shape) >= rules.alike && peak.height < 1.6F * other.height &&
            other.height < 1.6F * peak.height) {
            return true;
        }
    }
    return false;
}

bool BeatJudge::keeps_time(const Peak& peak) const {
    if (beats_.size() < 2 || !beats_.back().alike) {
        return false;
    }
    const Seconds before = beats_.back().peak.time - beats_.back(1).peak.time;
    return std::abs(peak.time - beats_.back().peak.time - before) < steady_interval_share * before;
}

bool BeatJudge::count_is_plausible() const {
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

float BeatJudge::tallest_recent(Seconds now) const {
    float tallest = 0;
    for (std::size_t age = 0; age < beats_.size() && now - beats_.back(age).peak.time < longest_interval_s; ++age) {
        tallest = std::max(tallest, beats_.back(age).peak.height);
    }
    return tallest;
}

void BeatJudge::learn() {
    std::array<float, window_beats> heights{};
    std::size_t count = 0;
    for (std::size_t age = 0; age < beats_.size() && count < heights.size(); ++age) {
        if (beats_.back(age).clear) {
            heights[count++] = beats_.back(age).peak.height;
        }
    }
    level_ = dsp::median({heights.data(), count});
    const Peak& peak = beats_.back().peak;
    for (std::size_t index = 0; index < usual_shape_.size(); ++index) {
        usual_shape_[index] += (peak.shape[index] - usual_shape_[index]) / shape_memory_beats;
    }
    normalise(usual_shape_);
}

}  // namespace bedwatch::vitals::pulse
