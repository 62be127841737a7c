#include "pipeline/actigraphy/motion_gauge.hpp"

#include <cmath>

#include "pipeline/dsp/motion_canceller.hpp"

namespace bedwatch::actigraphy {
namespace {

/// Slower than a stride, and quick enough to follow a turn in bed.
constexpr float gravity_memory_s = 0.7F;
constexpr float activity_memory_s = 2;

/// A worn sensor takes about this long to settle against the skin.
constexpr Seconds settling_s = 1;

/// A posture is taken within 45 degrees of its axis and left at 55, so that one in between does not flicker.
constexpr float posture_taken_cosine = 0.7F;
constexpr float posture_left_cosine = 0.57F;

/// Outside this, the readings are not in g, or an axis is dead.
constexpr float least_gravity_g = 0.7F;
constexpr float most_gravity_g = 1.3F;

/// Which axis points up in each posture: x is to the crown, y to the left, z out of the face.
struct UpAxis {
    Posture posture;
    std::size_t axis;
    float sign;
};
constexpr std::array<UpAxis, 5> up_axes{{{Posture::supine, 2, 1},
                                         {Posture::prone, 2, -1},
                                         {Posture::left, 1, -1},
                                         {Posture::right, 1, 1},
                                         {Posture::upright, 0, 1}}};

}  // namespace

void MotionGauge::step(std::span<const Block> blocks, const Context& context) {
    float power = 0;
    for (std::size_t axis = 0; axis < blocks.size(); ++axis) {
        float& gravity = state_.gravity[axis];
        if (state_.steps == 0) {
            gravity = blocks[axis].samples.front();
        }
        for (const float sample : blocks[axis].samples) {
            const float change = sample - gravity;
            gravity += change / static_cast<float>(gravity_memory_s * rate_hz);
            power += change * change / static_cast<float>(step_s * rate_hz);
            shake_.push(axis, std::span(&change, 1));
        }
        // A frozen axis is no fault, as a coarse one may truly rest. But it does not show that jerks have ended.
        const auto [least, most] = std::ranges::minmax(blocks[axis].samples);
        state_.changed_at[axis] = most > least ? blocks[axis].start : state_.changed_at[axis];
    }
    state_.steps = std::min(state_.steps + 1, static_cast<int>(activity_memory_s / step_s));
    if (power > dsp::still_g * dsp::still_g) {
        state_.last_moving = blocks.front().start + step_s;
    }
    shake_.end_step(!context.agitated && moving_at(blocks.front().start), false,
                    std::ranges::min(std::span(state_.changed_at).first(blocks.size())));
    if (!context.agitated) {
        state_.power += (power - state_.power) / static_cast<float>(state_.steps);
    }
    if (blocks.size() == state_.gravity.size() && std::ranges::all_of(blocks, &Block::working)) {
        judge_posture();
    } else {
        state_.posture.reset();
    }
}

void MotionGauge::restart() {
    state_ = {};
    shake_.restart();
}

void MotionGauge::judge_posture() {
    const float size = std::hypot(state_.gravity[0], state_.gravity[1], state_.gravity[2]);
    std::optional<Posture> found;
    for (const UpAxis& up : up_axes) {
        const float upwards = up.sign * state_.gravity[up.axis];
        const bool held = up.posture == state_.posture && upwards > posture_left_cosine * size;
        if (held || (!found && upwards > posture_taken_cosine * size)) {
            found = up.posture;
        }
    }
    state_.posture = size > least_gravity_g && size < most_gravity_g ? found : std::nullopt;
}

void MotionGauge::measure(Seconds /*now*/, Measures& measures) const {
    if (state_.steps > 0) {
        measures.activity_g = std::sqrt(state_.power);
        measures.posture = state_.posture;
    }
}

bool MotionGauge::moving_at(Seconds time) const { return state_.last_moving > time - settling_s; }

}  // namespace bedwatch::actigraphy
