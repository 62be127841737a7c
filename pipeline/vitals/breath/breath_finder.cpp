#include "pipeline/vitals/breath/breath_finder.hpp"

#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::vitals::breath {
namespace {

/// Of a recent breath. Shallow breathing is about 0.3 of it, and under 0.1 is an apnea by definition.
constexpr float breath_share = 0.18F;
/// The same on a belt, which no machine shakes.
constexpr float belt_share = 0.13F;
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

/// Of a usual breath. Beside a slow heart anything smaller is ripple and wobble, or too little air.
constexpr float slow_heart_share = 0.5F;
/// A heart slows within this long of the last breath.
constexpr Seconds slowing_s = 15;

/// The size is this quantile of this many strokes: over the median, as second bumps are small.
constexpr std::size_t size_strokes = 20;
constexpr float size_quantile = 0.6F;
constexpr Seconds usual_memory_s = 120;

/// Times the noise's RMS: strokes this large need no other proof that they are not noise.
constexpr float clear_of_noise = 40;
/// A trace that repeats itself this well is no noise either.
constexpr float clear_repeats = 0.6F;
/// Strokes that ended longer ago than this are no reason to start.
constexpr Seconds first_wait_s = 3;
/// With no heartbeat to show that someone is there, the first strokes must be this alike in size.
constexpr float alike_ratio = 2;
/// Three breaths whose lengths differ by no more than this ratio make a rhythm.
constexpr std::size_t rhythm_strokes = 7;
constexpr double rhythm_spread = 1.5;
/// Long enough for three slow breaths after the bed has settled.
constexpr Seconds relearn_s = 40;
/// Of the size before a movement: anything smaller is not believed to be the same breathing.
constexpr float least_relearned_share = 0.04F;
/// Times the floor: breaths this small begin to be missed.
constexpr float weak_margin = 1.5F;
constexpr Seconds faint_hold_s = 10;

/// Leaves out the newest stroke, which is still growing.
float smallest_of(const Strokes& strokes, std::size_t count) {
    float smallest = strokes.back(1).size;
    for (std::size_t age = 2; age < count; ++age) {
        smallest = std::min(smallest, strokes.back(age).size);
    }
    return smallest;
}

float largest_of(const Strokes& strokes, std::size_t count) {
    float largest = 0;
    for (std::size_t age = 0; age < count; ++age) {
        largest = std::max(largest, strokes.back(age).size);
    }
    return largest;
}

}  // namespace

BreathFinder::BreathFinder(const BreathBand& band)
    : finder_(band.period_s.high), scout_(band.period_s.high), share_(band.on_bed ? breath_share : belt_share) {}

void BreathFinder::push(Seconds time, float value, const TraceFacts& facts) {
    const float noise_floor = noise_margin * facts.noise_rms;
    const float floor = std::max(noise_floor, ripple_margin * facts.ripple);
    threshold_ = std::max(
        floor, std::clamp(usual_share * usual_size_, share_ * size_, 2 * share_ * size_) + ripple_ride * facts.ripple);
    if (facts.slow_heart) {
        threshold_ = std::max(threshold_, slow_heart_share * usual_size_);
    }
    weak_ = size_ > 0 && (size_ < weak_margin * noise_floor || time - faint_at_ < faint_hold_s);

    const bool known = size_ > 0;
    if (known && finder_.push(time, value, threshold_)) {
        learn_size();
    }
    const bool scouted = scout_.push(time, value, std::max(floor, scout_share * facts.local_span));
    if (facts.ready && (scouted || !known)) {
        consider_scout(time, facts);
    }
}

void BreathFinder::interrupt() {
    finder_.interrupt();
    scout_.interrupt();
}

void BreathFinder::note_movement(Seconds time) {
    interrupt();
    relearn_until_ = time + relearn_s;
}

void BreathFinder::forget_since(Seconds time) {
    finder_.forget_since(time);
    scout_.forget_since(time);
    faint_at_ = never;
    learned_at_ = std::min(learned_at_, time - relearn_s);
    learn_size();
}

std::optional<Seconds> BreathFinder::too_small_since(Seconds now) const {
    std::optional<Seconds> since;
    for (std::size_t age = 0; age < strokes().size(); ++age) {
        const Stroke& stroke = strokes().back(age);
        if (stroke.size >= slow_heart_share * usual_size_ || now - stroke.onset > slowing_s) {
            break;
        }
        since = stroke.onset;
    }
    return since;
}

void BreathFinder::learn_size() {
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

bool BreathFinder::scout_is_regular() const {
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

void BreathFinder::consider_scout(Seconds time, const TraceFacts& facts) {
    const bool first = size_ == 0;
    const std::size_t needed = first ? 3 : rhythm_strokes;
    if (scout_.run() < needed || time - scout_.strokes().back().onset > first_wait_s) {
        return;
    }
    const Seconds since = scout_.strokes().back(needed - 1).onset;
    const float smallest = smallest_of(scout_.strokes(), needed);
    if (smallest < clear_of_noise * facts.noise_rms && !facts.beating && facts.repeats < clear_repeats) {
        return;
    }
    if (first && !facts.beating && largest_of(scout_.strokes(), needed) > alike_ratio * smallest) {
        return;
    }
    if (first) {
        // What came first may have been the sleeper being put down.
        relearn_until_ = time + relearn_s;
    } else {
        const bool unseen = strokes().back(std::min<std::size_t>(3, strokes().size() - 1)).onset < since;
        // Unless the beats are known, a rhythm no stronger than they are may be their ripple.
        const bool may_be_heart = !facts.beating && smallest < facts.vibration;
        if (!unseen || facts.slow_heart || may_be_heart || smallest < least_relearned_share * size_ ||
            !scout_is_regular()) {
            return;
        }
        if (time > relearn_until_) {
            faint_at_ = time;
            return;
        }
    }
    finder_ = scout_;
    learned_at_ = since;
    learn_size();
}

}  // namespace bedwatch::vitals::breath
