#include "pipeline/bcg/bcg_source.hpp"

#include "pipeline/bcg/band_gate.hpp"
#include "pipeline/bcg/fundamental_detector.hpp"
#include "pipeline/input/motion_inputs.hpp"

namespace bedwatch::bcg {
namespace {

// A band is judged against every rate that a heart can have.
constexpr Range any_heart_per_minute{25, 240};
// The heart sounds, as far as they reach a chamber.
constexpr dsp::Band chamber_band{10, 30};
constexpr double chamber_rate_hz = 100;
// The body's recoil has next to nothing above this.
constexpr double recoil_top_hz = 20;
// Clear of an adult's breathing, and about a resting heart's rate.
constexpr double adult_swell_from_hz = 1.2;

/// A smaller body rings faster, and its quicker breathing reaches further up.
double recoil_bottom_hz(Profile profile) {
    if (profile == Profile::infant) {
        return 4;
    }
    return profile == Profile::adult ? 2.5 : 3;
}

/// From clear of ordinary breathing up to the fastest heart.
Range fundamental_band_hz(const DetectionSettings& settings) {
    const double top_hz = settings.beats_per_minute.high / 60;
    if (settings.profile == Profile::infant) {
        return {1.5, top_hz};
    }
    return {settings.profile == Profile::adult ? 0.7 : 0.95, top_hz};
}

BeatPlan plan_for(Role role, const DetectionSettings& settings) {
    const Range per_minute = settings.heart_band_hz ? any_heart_per_minute : settings.beats_per_minute;
    if (role == Role::chamber) {
        return {chamber_rate_hz, chamber_band, std::nullopt, per_minute};
    }
    // A worn sensor's swell would be the wearer's steps.
    const bool has_swell = role == Role::mat && settings.profile == Profile::adult;
    return {Waveform::rate_hz,
            {recoil_bottom_hz(settings.profile), recoil_top_hz},
            has_swell ? std::optional(adult_swell_from_hz) : std::nullopt,
            per_minute};
}

/// Beats from one pad, chamber or worn BCG. Any further inputs are the axes of an accelerometer.
class BcgSource final : public Source {
public:
    BcgSource(std::vector<Input> inputs, Role role, const DetectionSettings& settings)
        : Source(Evidence::vibration, std::move(inputs)), detector_(plan_for(role, settings)) {
        if (this->inputs().size() > 1) {
            canceller_.emplace(Waveform::rate_hz);
        }
        if (settings.heart_band_hz) {
            gate_.emplace(*settings.heart_band_hz, role == Role::mat);
        } else if (role == Role::mat) {
            fundamental_.emplace(fundamental_band_hz(settings));
        }
    }

    void step(std::span<const Block> blocks, const Context& context) override {
        Block block = blocks.front();
        if (canceller_) {
            for (std::size_t index = 0; index < steadied_.size(); ++index) {
                steadied_[index] = canceller_->process(block.samples[index], acceleration_at(blocks, index));
            }
            block.samples = steadied_;
        }
        detector_.step(block, context);
        if (gate_) {
            gate_->step(block, context, detector_);
        } else if (fundamental_) {
            fundamental_->step(block, context, detector_.report());
        }
    }

    void restart() override {
        detector_.restart();
        if (canceller_) {
            canceller_->reset();
        }
        if (gate_) {
            gate_->restart();
        } else if (fundamental_) {
            fundamental_->restart();
        }
    }

    const RhythmReport& report() const override {
        if (fundamental_) {
            return fundamental_->report();
        }
        return gate_ ? gate_->report() : detector_.report();
    }

private:
    std::optional<dsp::MotionCanceller> canceller_;
    Waveform::Trace steadied_{};
    BeatDetector detector_;
    std::optional<BandGate> gate_;
    std::optional<FundamentalDetector> fundamental_;
};

}  // namespace

std::unique_ptr<Source> make_source(std::size_t channel, Role role, std::span<const std::size_t> accelerometer,
                                    const DetectionSettings& settings) {
    return std::make_unique<BcgSource>(at_rate(plan_for(role, settings).rate_hz, channel, accelerometer), role,
                                       settings);
}

}  // namespace bedwatch::bcg
