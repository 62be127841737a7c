#pragma once

#include "hal/sensor.hpp"
#include "hal/spi/adc.hpp"
#include "hal/tick_sampler.hpp"

namespace bedwatch::hal {

/// Gives raw counts, bias and all; a `presence` channel gives a share of full scale.
class SpiAdcSensor final : public Sensor {
public:
    explicit SpiAdcSensor(const SpiAdcSettings& settings);

    const std::vector<Channel>& channels() const override { return channels_; }
    void open() override;
    void read(SampleSink& sink) override;
    std::uint64_t missed() const override { return sampler_.missed(); }

private:
    void convert(std::span<float> values);

    SpiAdcSettings settings_;
    std::vector<Channel> channels_;
    TickSampler sampler_;
    std::optional<Adc> adc_;
};

}  // namespace bedwatch::hal
