#pragma once

#include "pipeline/input/analyser.hpp"

namespace bedwatch::temperature {

class Thermometer final : public Gauge {
public:
    explicit Thermometer(std::size_t channel) : Gauge({{channel, 1 / step_s}}) {}

    void step(std::span<const Block> blocks, const Context& /*context*/) override {
        const Block& block = blocks.front();
        if (block.missing > 0) {
            return;
        }
        const float reading = block.samples.front();
        if (reading < coldest_c || reading > hottest_c) {
            celsius_.reset();
            return;
        }
        const float before = celsius_.value_or(reading);
        celsius_ = before + (reading - before) * static_cast<float>(step_s / memory_s);
    }
    void restart() override { celsius_.reset(); }
    void measure(Seconds /*now*/, Measures& measures) const override { measures.temperature_c = celsius_; }

private:
    /// Beyond these, the sensor is broken or not in degrees Celsius.
    static constexpr float coldest_c = 5;
    static constexpr float hottest_c = 50;
    static constexpr Seconds memory_s = 2;

    std::optional<float> celsius_;
};

}  // namespace bedwatch::temperature
