#include "pipeline/vitals/beat/beat_finder.hpp"
#include "pipeline/vitals/motion_inputs.hpp"

namespace bedwatch::vitals {
namespace {

using beat::BeatPlan;

constexpr double adult_low_hz = 2.5;
constexpr double swell_low_hz = 1.1;
constexpr double mat_high_hz = 20;

BeatPlan plan_for(Role role, const DetectionSettings& settings) {
    if (role == Role::chamber) {
        return {100, {10, 30}, {}, settings.beats_per_minute};
    }
    // A smaller body rings faster, and its quicker breathing reaches further up.
    const double low_hz = settings.profile == Profile::infant  ? 4
                          : settings.profile == Profile::child ? 3
                                                               : adult_low_hz;
    return {50,
            {low_hz, mat_high_hz},
            settings.profile == Profile::adult ? std::optional(swell_low_hz) : std::nullopt,
            settings.beats_per_minute};
}

class VibrationSource final : public Source {
public:
    VibrationSource(std::vector<Input> inputs, const BeatPlan& plan)
        : Source(Evidence::vibration, std::move(inputs)), finder_(plan) {}

    void step(std::span<const Block> blocks, const Context& context) override { finder_.step(blocks[0], context); }
    void restart() override { finder_.restart(); }
    const RhythmReport& report() const override { return finder_.report(); }

private:
    beat::BeatFinder finder_;
};

}  // namespace

void add_beat_sources(Roster& roster) {
    for (const Role role : {Role::mat, Role::chamber, Role::bcg}) {
        const BeatPlan plan = plan_for(role, roster.settings);
        for (const std::size_t channel : roster.channels_with(role)) {
            roster.sources.push_back(
                std::make_unique<VibrationSource>(std::vector<Input>{{channel, plan.rate_hz}}, plan));
        }
    }
}

}  // namespace bedwatch::vitals
