#pragma once

#include "pipeline/actigraphy/motion_gauge.hpp"
#include "pipeline/dsp/biquad.hpp"
#include "pipeline/hemodynamics/worn_state.hpp"
#include "pipeline/types/worn_settings.hpp"

namespace bedwatch::hemodynamics {

/// SpO2 from the ratio of the red and infrared pulse-to-steady ratios.
class Oximeter final : public Gauge {
public:
    struct Wiring {
        std::size_t infrared = 0;
        std::size_t red = 0;
        const Source* pulse = nullptr;  ///< the beats of this oximeter
        const actigraphy::MotionGauge* motion = nullptr;
    };

    Oximeter(const Wiring& wiring, const WornSettings& settings, const WornState& worn);

    void step(std::span<const Block> blocks, const Context& context) override;
    void restart() override { state_ = {}; }
    void measure(Seconds now, Measures& measures) const override;

private:
    static constexpr double rate_hz = 25;

    /// Gives the change of the light from sample to sample, as a share of its steady level.
    class Colour {
    public:
        float operator()(float light);

    private:
        dsp::Biquad smooth_ = dsp::Biquad::low_pass(rate_hz, 5);
        std::optional<float> steady_;
        float last_ = 0;
    };

    /// Over one step, or over several.
    struct Products {
        float red = 0;
        float infrared = 0;
        float both = 0;
        float steps = 0;
    };

    std::optional<float> saturation(const Products& window) const;

    struct State {
        Colour red;
        Colour infrared;
        RingBuffer<Products, 30> recent;
        float usual_power = 0;
        Seconds disturbed_at = never;
        std::optional<float> spo2;
    };

    Wiring wiring_;
    WornSettings settings_;
    const WornState& worn_;
    State state_;
};

}  // namespace bedwatch::hemodynamics
