#include "hal/spi/spi_adc_sensor.hpp"

namespace bedwatch::hal {

SpiAdcSensor::SpiAdcSensor(const SpiAdcSettings& settings)
    : settings_(settings), sampler_(settings.inputs.size(), settings.rate_hz) {
    for (const AdcInput& input : settings.inputs) {
        Channel& channel = channels_.emplace_back(Channel{input.id, settings.rate_hz});
        if (input.id.role != Role::presence) {
            channel.rails = Rails{0, static_cast<float>(full_scale(settings.device.chip))};
        }
    }
}

void SpiAdcSensor::open() {
    std::vector<int> inputs;
    inputs.reserve(settings_.inputs.size());
    for (const AdcInput& input : settings_.inputs) {
        inputs.push_back(input.input);
    }
    adc_.emplace(settings_.device, inputs);
    sampler_.start();
}

void SpiAdcSensor::read(SampleSink& sink) {
    if (!adc_) {
        open();
    }
    sampler_.read([this](std::span<float> values) { convert(values); }, sink);
}

void SpiAdcSensor::convert(std::span<float> values) {
    adc_->convert(values);
    for (std::size_t index = 0; index < values.size(); ++index) {
        if (channels_[index].id.role == Role::presence) {
            values[index] /= static_cast<float>(full_scale(settings_.device.chip));
        }
    }
}

}  // namespace bedwatch::hal
