#pragma once

#include <string>
#include <vector>

#include "pipeline/types/samples.hpp"

namespace bedwatch::hal {

enum class AdcChip : std::uint8_t { mcp3008, mcp3208 };

inline constexpr int adc_input_count = 8;

struct AdcDevice {
    std::string path = "/dev/spidev0.0";
    AdcChip chip = AdcChip::mcp3208;
    int speed_hz = 1'000'000;  ///< the most an MCP3208 takes at 2.7 V
    bool operator==(const AdcDevice&) const = default;
};

struct AdcInput {
    ChannelId id;
    int input = 0;
    bool operator==(const AdcInput&) const = default;
};

struct SpiAdcSettings {
    AdcDevice device;
    double rate_hz = 250;
    std::vector<AdcInput> inputs;
    bool operator==(const SpiAdcSettings&) const = default;
};

}  // namespace bedwatch::hal
