#include "pipeline/respiration/breath_detector.hpp"

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::respiration {
namespace {

/// Of the last minutes' breaths, so that a slow fade cannot take the threshold down with it.
constexpr float usual_share = 0.08F;
/// Of the last seconds' span, for the scout.
constexpr float scout_share = 0.25F;
/// Times the noise's RMS: white noise hardly ever swings this far.
constexpr float noise_margin = 7;
/// Times the heart's ripple, since beats differ in size.
constexpr float ripple_margin = 1.5F;

/// The share of the ripple that rides on whatever else is there.
constexpr float ripple_ride = 0.5F;

/// Of a breath. Beside a slow or stopped heart, or under the siren in a pause, anything smaller is ripple
/// and wobble, or too little air.
constexpr float crisis_share = 0.5F;
/// A heart slows within this long of the last breath.
constexpr Seconds slowing_s = 15;

/// The size is this quantile of this many strokes: over the median, as second bumps are small.
constexpr std::size_t size_strokes = 20;
constexpr float size_quantile = 0.6F;
/// Longer than any pause, so that the usual size outlasts it.
constexpr Seconds usual_memory_s = 120;

/// Times the noise's RMS: strokes this large need no other proof that they are not noise.
constexpr float clear_of_noise = 50;
/// A trace that repeats itself this well is no noise either.
constexpr float clear_repeats = 0.6F;
/// Cycles more alike than these shares, in size and in length, may be those of a machine.
constexpr float machine_spread = 0.05F;
constexpr double machine_pace_spread = 0.015;
/// Times the noise's RMS: how much it may add to the difference between two cycles.
constexpr float cycle_noise = 5;
/// Once nothing has been found for this long, only a heartbeat or a trace that repeats this well will do.
constexpr Seconds wary_after_s = 30;
constexpr float sure_repeats = 0.75F;
/// With no heartbeat and a rhythm poorer than this, for this long, the strokes are rumble.
constexpr float credible_rhythm = 0.45F;
/// Rumble is strongest at the slowest paces, and a few slow swings repeat by chance. With no sign of a heart, an
/// adult's breath must be shorter than this.
constexpr Seconds rumble_period_s = 6;
constexpr Seconds longest_doubt_s = 25;
/// Time with a heartbeat or a rhythm is credited up to this, since a restless spell hides both.
constexpr Seconds most_credit_s = 180;
/// One whole breath and the start of the next.
constexpr std::size_t first_strokes = 3;
/// The same on a bed that shows no heartbeat, where a knock rings for a cycle.
constexpr std::size_t unvouched_strokes = 5;
/// Times the noise's RMS, which alone gives under 6: a heartbeat whose rate has not been found yet.
constexpr float lively_vibration = 15;
/// Of a stroke. An adult's heart shakes a piezo by more than this; rumble falls off too fast with frequency.
constexpr float heart_vibration_share = 0.2F;
/// Of a stroke. With less vibration than this beside the noise, the spectrum is too bare for a rumble's.
constexpr float bare_vibration_share = 0.03F;
/// Strokes that ended longer ago than this are no reason to start.
constexpr Seconds first_wait_s = 3;
/// With no heartbeat to show that someone is there, the first strokes must be this alike in size.
constexpr float alike_ratio = 2;
/// Three breaths whose lengths differ by no more than this ratio make a rhythm.
constexpr std::size_t rhythm_strokes = 7;
constexpr double rhythm_spread = 1.5;
/// Long enough for three slow breaths after the bed has settled.
constexpr Seconds relearn_s = 40;
/// No stroke for this long after a movement: the breaths may have shrunk.
constexpr Seconds lost_after_s = 4;
/// Of the size before a movement: anything smaller is not believed to be the same breathing.
constexpr float least_relearned_share = 0.05F;
/// Times the floor: breaths this small begin to be missed.
constexpr float weak_margin = 2;
/// Of a usual breath, for the same.
constexpr float weak_share = 0.22F;
/// Times the floor: a rhythm that only skims it is not learned.
constexpr float relearn_margin = 1.5F;
/// How long a rhythm under the threshold is reported as a weak signal.
constexpr Seconds faint_hold_s = 10;

/// Leaves out the newest stroke, which is still growing.
Range sizes_of(const Strokes& strokes, std::size_t count) {
    Range sizes{strokes.back(1).size, strokes.back(1).size};
    for (std::size_t age = 2; age < count; ++age) {
        sizes = {std::min<double>(sizes.low, strokes.back(age).size),
                 std::max<double>(sizes.high, strokes.back(age).size)};
    }
    return sizes;
}

/// Strokes the same way are compared, since a drift lengthens those and shortens the others.
/// The first few are timed against a threshold that is still settling, so their pace says nothing.
bool machine_like(const HalfCycleDetector& scout, float noise_rms) {
    const Strokes& strokes = scout.strokes();
    const float size = strokes.back(1).size;
    const Seconds length = strokes.back(0).onset - strokes.back(2).onset;
    const Seconds length_before = strokes.back(2).onset - strokes.back(4).onset;
    const float noise_share = cycle_noise * noise_rms / size;
    return std::abs(strokes.back(3).size / size - 1) < machine_spread + noise_share &&
           (scout.run() <= rhythm_strokes ||
            std::abs(length_before / length - 1) < machine_pace_spread + noise_share / std::numbers::pi);
}

/// Judged by the last two breaths.
bool is_slow(const Strokes& strokes) {
    return strokes.size() > 4 && strokes.back().onset - strokes.back(4).onset > 2 * rumble_period_s;
}

}  // namespace

BreathDetector::BreathDetector(const BreathBand& band)
    : finder_(band.period_s.high),
      scout_(band.period_s.high),
      share_(band.stroke_share),
      on_bed_(band.on_bed),
      among_rumble_(band.among_rumble) {}

void BreathDetector::push(Seconds time, float value, const TraceFacts& facts) {
    const float noise_floor = noise_margin * facts.noise_rms;
    const float floor = std::max({noise_floor, ripple_margin * facts.ripple, facts.remnant});
    threshold_ = std::max(
        floor, std::clamp(usual_share * usual_size_, share_ * size_, 2 * share_ * size_) + ripple_ride * facts.ripple);
    if (facts.crisis) {
        threshold_ = std::max(threshold_, least_in_crisis(facts));
    }
    weak_ = size_ > 0 &&
            (size_ < weak_margin * noise_floor || size_ < weak_share * usual_size_ || time - faint_at_ < faint_hold_s);

    if (size_ > 0 && finder_.push(time, value, threshold_)) {
        learn_size();
        doubt(facts);
    }
    const bool scouted = scout_.push(time, value, std::max(floor, scout_share * facts.local_span));
    if (!facts.ready) {
        return;
    }
    had_rhythm_ = size_ > 0 && (had_rhythm_ || (facts.evenness > clear_repeats && strokes().size() > rhythm_strokes));
    first_ready_ = first_ready_.value_or(time);
    if (size_ == 0 && scout_has_first_breaths(time, facts)) {
        adopt_scout(first_strokes);
        // What came first may have been the sleeper being put down.
        relearn_until_ = time + relearn_s;
    } else if (!had_rhythm_ && lost_in_movement(time) && scout_.run() >= unvouched_strokes &&
               sizes_of(scout_.strokes(), unvouched_strokes).high < size_ && scout_has_first_breaths(time, facts)) {
        adopt_scout(unvouched_strokes);
    } else if (size_ > 0 && scouted && scout_has_fainter_breaths(floor, facts)) {
        if (time < relearn_until_) {
            adopt_scout(rhythm_strokes);
        } else {
            faint_at_ = time;
        }
    }
}

void BreathDetector::interrupt() {
    finder_.interrupt();
    scout_.interrupt();
}

void BreathDetector::note_movement(Seconds time) {
    interrupt();
    relearn_until_ = time + relearn_s;
}

bool BreathDetector::lost_in_movement(Seconds time) const {
    return size_ > 0 && time < relearn_until_ && time - strokes().back().onset > lost_after_s;
}

void BreathDetector::rescale(Seconds time, float ratio) {
    size_ *= ratio;
    usual_size_ *= ratio;
    learned_at_ = time;
}

void BreathDetector::forget_since(Seconds time) {
    finder_.forget_since(time);
    scout_.forget_since(time);
    faint_at_ = never;
    learned_at_ = learned_at_ >= time ? time - relearn_s : learned_at_;
    learn_size();
}

std::optional<Seconds> BreathDetector::too_small_since(Seconds now, const TraceFacts& facts) const {
    const float least = facts.crisis ? least_in_crisis(facts) : noise_margin / 2 * facts.noise_rms;
    std::optional<Seconds> since;
    for (std::size_t age = 0; age < strokes().size(); ++age) {
        const HalfCycle& stroke = strokes().back(age);
        if (stroke.size >= least || now - stroke.onset > slowing_s) {
            break;
        }
        since = stroke.onset;
    }
    return since;
}

float BreathDetector::least_in_crisis(const TraceFacts& facts) const {
    return crisis_share * std::max(size_, usual_size_) + ripple_ride * facts.ripple;
}

void BreathDetector::learn_size() {
    std::array<float, size_strokes> sizes{};
    std::size_t count = 0;
    const Strokes& all = strokes();
    for (; count < sizes.size() && count + 1 < all.size() && all.back(count + 1).onset >= learned_at_; ++count) {
        sizes[count] = all.back(count + 1).size;
    }
    if (all.size() < 2) {
        size_ = usual_size_ = 0;
    } else if (count > 0) {
        size_ = dsp::quantile(std::span(sizes).first(count), size_quantile);
        const Seconds elapsed = all.back().linked ? all.back().onset - all.back(1).onset : 0;
        usual_size_ += (size_ - usual_size_) * static_cast<float>(std::min(1.0, elapsed / usual_memory_s));
        if (all.size() <= size_strokes) {
            usual_size_ = size_;
        }
    }
}

bool BreathDetector::scout_is_regular() const {
    if (scout_.run() < rhythm_strokes) {
        return false;
    }
    const Strokes& all = scout_.strokes();
    Range lengths{all.back().onset - all.back(2).onset, 0};
    for (std::size_t age = 0; age + 2 < rhythm_strokes; ++age) {
        const Seconds length = all.back(age).onset - all.back(age + 2).onset;
        lengths = {std::min(lengths.low, length), std::max(lengths.high, length)};
    }
    return lengths.high < rhythm_spread * lengths.low;
}

bool BreathDetector::scout_has_first_breaths(Seconds time, const TraceFacts& facts) const {
    const Strokes& all = scout_.strokes();
    if (scout_.run() < first_strokes || time - all.back().onset > first_wait_s) {
        return false;
    }
    if (facts.beating) {
        return true;
    }
    const std::size_t count = on_bed_ ? unvouched_strokes : first_strokes;
    const Range sizes = sizes_of(all, count);
    const bool clear = sizes.low > clear_of_noise * facts.noise_rms && sizes.high < alike_ratio * sizes.low;
    if (!on_bed_) {
        return clear || facts.repeats > clear_repeats;
    }
    const bool doubtful = may_be_rumble(facts, sizes.low);
    if (scout_.run() <= count || machine_like(scout_, facts.noise_rms) || (doubtful && is_slow(all))) {
        return false;
    }
    // Given long enough, the rumble of an empty room draws anything once.
    if (time - *first_ready_ > wary_after_s) {
        return facts.repeats > sure_repeats && scout_.run() >= rhythm_strokes;
    }
    const bool bare =
        facts.vibration < std::max<double>(noise_margin * facts.noise_rms, bare_vibration_share * sizes.low);
    const bool lively = facts.vibration > lively_vibration * facts.noise_rms;
    return facts.repeats > clear_repeats || (doubtful ? clear && bare : clear || lively);
}

bool BreathDetector::may_be_rumble(const TraceFacts& facts, double stroke_size) const {
    return among_rumble_ && facts.vibration < heart_vibration_share * stroke_size;
}

bool BreathDetector::scout_has_fainter_breaths(float floor, const TraceFacts& facts) const {
    if (scout_.run() < rhythm_strokes || facts.crisis) {
        return false;
    }
    const Seconds since = scout_.strokes().back(rhythm_strokes - 1).onset;
    const bool unseen = strokes().back(std::min<std::size_t>(3, strokes().size() - 1)).onset < since;
    const Range sizes = sizes_of(scout_.strokes(), rhythm_strokes);
    // Unless the beats are known, a rhythm no stronger than they are may be their ripple.
    const float least =
        std::max({relearn_margin * floor, least_relearned_share * size_, facts.beating ? 0 : facts.vibration});
    const bool even = scout_is_regular() && sizes.high < alike_ratio * sizes.low;
    return unseen && sizes.low > least && (even || facts.repeats > clear_repeats);
}

void BreathDetector::adopt_scout(std::size_t count) {
    finder_ = scout_;
    learned_at_ = scout_.strokes().back(count - 1).onset;
    doubt_s_ = 0;
    learn_size();
}

void BreathDetector::doubt(const TraceFacts& facts) {
    const bool rumbles = may_be_rumble(facts, size_) && is_slow(strokes());
    const bool credible = !on_bed_ || (std::max(facts.evenness, facts.repeats) > credible_rhythm && !rumbles);
    const Seconds elapsed = strokes().back().linked ? strokes().back().onset - strokes().back(1).onset : 0;
    doubt_s_ = std::max(-most_credit_s, doubt_s_ + (facts.beating ? -most_credit_s : (credible ? -elapsed : elapsed)));
    if (doubt_s_ > longest_doubt_s) {
        finder_.forget_since(never);
        size_ = usual_size_ = 0;
    }
}

}  // namespace bedwatch::respiration
