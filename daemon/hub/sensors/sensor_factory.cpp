#include "daemon/hub/sensors/sensor_factory.hpp"

#include <algorithm>

#include "config/source.hpp"
#include "daemon/hub/sensors/paced_feed.hpp"
#include "hal/alsa/capture_sensor.hpp"
#include "hal/iio/iio_sensor.hpp"
#include "hal/recording/recording.hpp"
#include "hal/sim/simulated_bed.hpp"
#include "hal/spi/spi_adc_sensor.hpp"
#include "hal/wireless/wireless_sensor.hpp"

namespace bedwatch::hub {
namespace {

FittedSensor fit(const hal::SpiAdcSettings& settings) {
    return {.sensor = std::make_unique<hal::SpiAdcSensor>(settings)};
}

FittedSensor fit(const hal::CaptureSettings& settings) {
    return {.sensor = std::make_unique<hal::CaptureSensor>(settings)};
}

FittedSensor fit(const hal::IioSettings& settings) { return {.sensor = std::make_unique<hal::IioSensor>(settings)}; }

FittedSensor fit(const hal::WirelessSettings& settings) {
    return {.sensor = std::make_unique<hal::WirelessSensor>(settings)};
}

FittedSensor fit(const hal::RecordingSettings& settings) {
    return {.sensor = std::make_unique<PacedFeed>(hal::open_recording(settings)), .simulated = true};
}

FittedSensor fit(const sim::Script& script) {
    const auto bed = std::make_shared<sim::SimulatedBed>(script);
    const auto feel = [bed](const Outputs& outputs) {
        const auto shake = outputs.agitation == Agitation::strong ? sim::Shake::strong : sim::Shake::gentle;
        bed->set_agitator(outputs.agitator ? shake : sim::Shake::none);
    };
    return {.sensor = std::make_unique<PacedFeed>(bed), .simulated = true, .feel_outputs = feel};
}

}  // namespace

std::vector<FittedSensor> make_sensors(const std::vector<config::SensorSettings>& sensors) {
    std::vector<FittedSensor> fitted;
    std::vector<ChannelId> taken;
    for (const config::SensorSettings& settings : sensors) {
        fitted.push_back(std::visit([](const auto& device) { return fit(device); }, settings.device));
        fitted.back().name = settings.name;
        for (const Channel& channel : fitted.back().sensor->channels()) {
            if (std::ranges::count(taken, channel.id) > 0) {
                throw config::Error("sensors: " + settings.name + " gives " + name(channel.id) +
                                    ", and so does an earlier sensor; give one of them another role or a digit");
            }
            taken.push_back(channel.id);
        }
    }
    return fitted;
}

}  // namespace bedwatch::hub
