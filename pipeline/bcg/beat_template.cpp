#include "pipeline/bcg/beat_template.hpp"

#include "pipeline/dsp/statistics.hpp"
#include "pipeline/input/analyser.hpp"

namespace bedwatch::bcg {
namespace {

// A beat's waves last about this long before and after its strongest one.
constexpr Seconds shape_before_s = 0.3;
constexpr Seconds shape_after_s = 0.4;
// The part compared stays clear of the neighbouring beats.
constexpr double compared_share_of_period = 0.9;
// The shape is a mean of about this many beats: a few breaths' worth.
constexpr int beats_in_shape = 12;
// Breathing and early beats shrink a beat to about half; what is far smaller is not one.
constexpr float least_size = 0.3F;
// A jolt counts for no more than a beat of this size.
constexpr float largest_learned_size = 1.5F;
// A shape aligned only with itself creeps over the hours, so each beat pulls it this share of the way
// to its strongest wave, but never so far as to blur it.
constexpr double centring_share = 0.1;
constexpr double most_centring_samples = 0.4;
// A beat's strongest wave lies this close to the top of its envelope.
constexpr Seconds seed_reach_s = 0.16;
// Height is taken from the energy this close to the middle, since the tallest sample depends on where samples fall.
constexpr Seconds height_reach_s = 0.14;
constexpr float crest_factor = 1.8F;
// The wave places a beat exactly; its envelope tells it from the ringing around it.
constexpr float envelope_share_of_correlation = 0.4F;
// How long after a beat it may still be learned from.
constexpr Seconds decision_room_s = 2.5;

/// Catmull-Rom interpolation, `fraction` of the way from `at[0]` to `at[1]`.
float between(const float* at, float fraction) {
    const float a = 3 * (at[0] - at[1]) + at[2] - at[-1];
    const float b = 2 * at[-1] - 5 * at[0] + 4 * at[1] - at[2];
    return at[0] + 0.5F * fraction * (at[1] - at[-1] + fraction * (b + fraction * a));
}

float correlation(float product, float left_energy, float right_energy) {
    const float scale = std::sqrt(left_energy) * std::sqrt(right_energy);
    return scale > 0 ? std::min(1.0F, product / scale) : 0;
}

}  // namespace

BeatTemplate::BeatTemplate(const BeatPlan& plan)
    : rate_hz_(plan.rate_hz),
      reach_after_(samples_in(shape_after_s, rate_hz_)),
      reach_before_(samples_in(shape_before_s, rate_hz_)),
      wave_{dsp::SlidingWindow(samples_in(slowest_interval_s + decision_room_s + shape_before_s, rate_hz_)),
            std::vector<float>(reach_after_ + 1 + reach_before_)},
      envelope_(wave_),
      products_(samples_in(step_s, rate_hz_) + 2) {
    candidates_.reserve(products_.size());
    restart();
}

void BeatTemplate::restart() {
    wave_.signal.fill_with_zeros();
    envelope_.signal.fill_with_zeros();
    beats_learned_ = 0;
    seed_ends_ = never;
    height_ = 0;
}

std::span<const Candidate> BeatTemplate::step(Seconds now, std::span<const float> wave, std::span<const float> envelope,
                                              Seconds period) {
    now_ = now;
    wave_.signal.push(wave);
    envelope_.signal.push(envelope);
    const double share = std::min(1.0, compared_share_of_period * period / (shape_before_s + shape_after_s));
    after_ = samples_in(share * shape_after_s, rate_hz_);
    before_ = samples_in(share * shape_before_s, rate_hz_);
    length_ = before_ + 1 + after_;
    candidates_.clear();
    const float wave_energy = shape_energy(wave_);
    if (beats_learned_ == 0 || searched_until() - step_s < seed_ends_ || wave_energy <= 0) {
        return candidates_;
    }
    for (std::size_t index = 0; index < products_.size(); ++index) {
        products_[index] = product(wave_, reach_after_ + index);
    }
    for (std::size_t index = products_.size() - 2; index > 0; --index) {
        const float newer = products_[index - 1];
        const float older = products_[index + 1];
        if (products_[index] <= newer || products_[index] < older) {
            continue;
        }
        const float offset = dsp::peak_offset(newer, products_[index], older);
        const float peak = products_[index] + (older - newer) * offset / 4;
        if (peak < least_size * wave_energy) {
            continue;
        }
        const std::size_t age = reach_after_ + index;
        const float by_wave = correlation(peak, signal_energy(wave_, age), wave_energy);
        const float by_envelope =
            correlation(product(envelope_, age), signal_energy(envelope_, age), shape_energy(envelope_));
        candidates_.push_back({.time = now - (static_cast<double>(age) + offset) / rate_hz_,
                               .correlation = by_wave + envelope_share_of_correlation * (by_envelope - by_wave),
                               .size = peak / wave_energy});
    }
    return candidates_;
}

void BeatTemplate::seed(Seconds span) {
    const std::size_t reach = samples_in(seed_reach_s, rate_hz_);
    const std::size_t count = samples_in(span, rate_hz_);
    const float* envelope = envelope_.signal.since(reach_after_ + reach + count);
    const auto burst =
        static_cast<std::size_t>(envelope_.signal.since(0) - std::max_element(envelope, envelope + count));
    const float* wave = wave_.signal.since(burst + reach - 1);
    const auto weaker = [](float left, float right) { return std::abs(left) < std::abs(right); };
    const auto age = wave_.signal.since(0) - std::max_element(wave, wave + 2 * reach, weaker);
    beats_learned_ = 1;
    // The tail of a beat already passed looks like the seed, one wave late, and would pull it off its middle.
    seed_ends_ = searched_until() + seed_reach_s;
    blend_in(static_cast<double>(age), 1, 1);
}

void BeatTemplate::learn(const Candidate& beat) {
    beats_learned_ = std::min(beats_learned_ + 1, beats_in_shape);
    const float scale = std::min(1.0F, largest_learned_size / beat.size);
    const double pull = std::clamp(off_centre_ * centring_share, -most_centring_samples, most_centring_samples);
    blend_in((now_ - beat.time) * rate_hz_ + pull, 1 / static_cast<float>(beats_learned_), scale);
}

void BeatTemplate::blend_in(double age, float share, float scale) {
    const auto whole = static_cast<std::size_t>(age);
    if (whole <= reach_after_ || whole + reach_before_ + 2 >= wave_.signal.size()) {
        return;
    }
    const auto fraction = static_cast<float>(static_cast<double>(whole + 1) - age);
    for (Lane* lane : {&wave_, &envelope_}) {
        const float* samples = lane->signal.since(whole + 1 + reach_before_);
        for (std::size_t index = 0; index < lane->shape.size(); ++index) {
            lane->shape[index] += share * (scale * between(samples + index, fraction) - lane->shape[index]);
        }
    }
    const auto strongest = std::ranges::max_element(wave_.shape, {}, [](float value) { return std::abs(value); });
    const std::size_t reach = samples_in(height_reach_s, rate_hz_);
    const float* middle = &wave_.shape[reach_before_ - reach];
    height_ = crest_factor * std::sqrt(dsp::dot(middle, middle, 2 * reach + 1) / static_cast<float>(2 * reach + 1));
    off_centre_ = static_cast<double>(reach_before_) - static_cast<double>(strongest - wave_.shape.begin());
}

BeatTemplate::Fit BeatTemplate::fit_between(const Candidate& earlier, const Candidate& later) const {
    const std::size_t last = wave_.signal.size() - length_;
    const std::size_t first = std::min(samples_in(now_ - later.time, rate_hz_) - after_, last);
    // Never less than the part compared, or beats that overlap would each explain the same energy.
    const std::size_t count =
        std::clamp(samples_in(later.time - earlier.time, rate_hz_), length_, wave_.signal.size() - first);
    const float* samples = wave_.signal.since(first + count - 1);
    const float energy = dsp::dot(samples, samples, count);
    const float explained = later.size * later.size * shape_energy(wave_);
    return {energy > 0 ? std::min(1.0F, explained / energy) : 0, std::sqrt(energy / static_cast<float>(count))};
}

float BeatTemplate::product(const Lane& lane, std::size_t age) const {
    return dsp::dot(lane.signal.since(age + before_), &lane.shape[reach_before_ - before_], length_);
}

float BeatTemplate::signal_energy(const Lane& lane, std::size_t age) const {
    return dsp::dot(lane.signal.since(age + before_), lane.signal.since(age + before_), length_);
}

float BeatTemplate::shape_energy(const Lane& lane) const {
    const float* compared = &lane.shape[reach_before_ - before_];
    return dsp::dot(compared, compared, length_);
}

}  // namespace bedwatch::bcg
