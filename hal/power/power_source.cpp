#include "hal/power/power_source.hpp"

#include <algorithm>
#include <charconv>
#include <fstream>
#include <numeric>

#include "hal/gpio/gpio_line.hpp"
#include "hal/sensor.hpp"
#include "hal/spi/adc.hpp"

namespace bedwatch::hal {
namespace {

class SupplySource final : public PowerSource {
public:
    explicit SupplySource(const SupplyProbe& probe)
        : directory_(probe.name.starts_with('/') ? probe.name : "/sys/class/power_supply/" + probe.name) {}

    /// A charger says whether it is online; a battery, whether it is discharging.
    bool on_mains() override {
        if (const auto online = number("online")) {
            return *online != 0;
        }
        const std::string status = word("status");
        if (status.empty() || status == "Unknown") {
            fail("online or status");
        }
        return status != "Discharging";
    }

    BatteryState battery() override {
        if (const auto capacity = number("capacity")) {
            return {.percent = static_cast<float>(std::clamp(*capacity, 0, 100))};
        }
        const std::string level = word("capacity_level");
        if (level.empty() || level == "Unknown") {
            fail("capacity or capacity_level");
        }
        return {.low = level == "Low" || level == "Critical"};
    }

private:
    std::string word(const char* attribute) const {
        std::string text;
        std::ifstream(directory_ + "/" + attribute) >> text;
        return text;
    }

    std::optional<int> number(const char* attribute) const {
        const std::string text = word(attribute);
        int value = 0;
        const bool valid = std::from_chars(text.data(), text.data() + text.size(), value).ec == std::errc{};
        return valid ? std::optional(value) : std::nullopt;
    }

    [[noreturn]] void fail(const std::string& attributes) const {
        throw DeviceError("cannot read " + attributes + " in " + directory_);
    }

    std::string directory_;
};

class LineSource final : public PowerSource {
public:
    explicit LineSource(const LineSettings& settings) : line_(settings, Direction::input) {}

    bool on_mains() override { return line_.get(); }
    BatteryState battery() override { return {.low = line_.get()}; }

private:
    GpioLine line_;
};

class VoltageSource final : public PowerSource {
public:
    explicit VoltageSource(const VoltageProbe& probe)
        : probe_(probe), adc_(probe.device, std::vector<int>(conversions, probe.input)) {}

    bool on_mains() override { return volts() >= probe_.low_v; }

    BatteryState battery() override {
        const double now_v = volts();
        battery_v_ = battery_v_ ? *battery_v_ + smoothing * (now_v - *battery_v_) : now_v;
        const double share = (*battery_v_ - probe_.low_v) / (probe_.high_v - probe_.low_v);
        return {.percent = static_cast<float>(100 * std::clamp(share, 0.0, 1.0))};
    }

private:
    /// Enough to average out the converter's noise, and too few to hold up a mat on the same bus.
    static constexpr std::size_t conversions = 4;
    /// At one reading a second, the sag during one burst of the agitator does not pass for a flat battery.
    static constexpr double smoothing = 0.1;

    double volts() {
        std::array<float, conversions> counts{};
        adc_.convert(counts);
        const double mean = std::accumulate(counts.begin(), counts.end(), 0.0) / conversions;
        return mean / full_scale(probe_.device.chip) * probe_.full_scale_v;
    }

    VoltageProbe probe_;
    Adc adc_;
    std::optional<double> battery_v_;
};

}  // namespace

std::unique_ptr<PowerSource> open_power_source(const PowerProbe& probe) {
    if (const auto* supply = std::get_if<SupplyProbe>(&probe)) {
        return std::make_unique<SupplySource>(*supply);
    }
    if (const auto* line = std::get_if<LineSettings>(&probe)) {
        return std::make_unique<LineSource>(*line);
    }
    return std::make_unique<VoltageSource>(std::get<VoltageProbe>(probe));
}

}  // namespace bedwatch::hal
