#pragma once

#include <linux/spi/spidev.h>

#include <array>
#include <cstdio>

#include "hal/os/handle.hpp"
#include "hal/spi/adc_settings.hpp"

namespace bedwatch::hal {

using AdcFrame = std::array<std::uint8_t, 3>;

/// The chip's highest reading.
int full_scale(AdcChip chip);

/// Asks for one single-ended conversion.
AdcFrame adc_request(AdcChip chip, int input);
int adc_reading(AdcChip chip, const AdcFrame& reply);

/// An open MCP3008 or MCP3208. Throws DeviceError.
class Adc {
public:
    Adc(const AdcDevice& device, const std::vector<int>& inputs);
    Adc(const Adc&) = delete;
    Adc& operator=(const Adc&) = delete;

    /// Converts each input, all in one system call, and gives the counts.
    void convert(std::span<float> counts);

private:
    AdcDevice device_;
    Handle<std::FILE, std::fclose> file_;
    std::vector<AdcFrame> requests_;
    std::vector<AdcFrame> replies_;
    std::vector<spi_ioc_transfer> transfers_;
};

}  // namespace bedwatch::hal
