#include "hal/spi/adc.hpp"

#include <sys/ioctl.h>

#include "hal/os/device_failure.hpp"

namespace bedwatch::hal {

int full_scale(AdcChip chip) { return chip == AdcChip::mcp3008 ? 1023 : 4095; }

AdcFrame adc_request(AdcChip chip, int input) {
    if (chip == AdcChip::mcp3008) {
        return {0x01, static_cast<std::uint8_t>(0x80 | input << 4), 0};
    }
    return {static_cast<std::uint8_t>(0x06 | input >> 2), static_cast<std::uint8_t>((input & 3) << 6), 0};
}

int adc_reading(AdcChip chip, const AdcFrame& reply) { return (reply[1] << 8 | reply[2]) & full_scale(chip); }

Adc::Adc(const AdcDevice& device, const std::vector<int>& inputs)
    : device_(device),
      file_(std::fopen(device.path.c_str(), "r+e")),
      requests_(inputs.size()),
      replies_(inputs.size()),
      transfers_(inputs.size()) {
    if (!file_) {
        const int error = errno;
        fail_device("open " + device.path, error, "turn SPI on with dtparam=spi=on in /boot/firmware/config.txt");
    }
    std::uint8_t mode = SPI_MODE_0;
    if (ioctl(fileno(file_.get()), SPI_IOC_WR_MODE, &mode) < 0) {
        const int error = errno;
        fail_device("set the SPI mode of " + device.path, error);
    }
    for (std::size_t index = 0; index < inputs.size(); ++index) {
        requests_[index] = adc_request(device.chip, inputs[index]);
        spi_ioc_transfer& transfer = transfers_[index];
        transfer.tx_buf = reinterpret_cast<std::uintptr_t>(requests_[index].data());
        transfer.rx_buf = reinterpret_cast<std::uintptr_t>(replies_[index].data());
        transfer.len = sizeof(AdcFrame);
        transfer.speed_hz = static_cast<std::uint32_t>(device.speed_hz);
        transfer.bits_per_word = 8;
        // Each conversion needs chip select released first. On the last transfer this flag would hold it instead.
        transfer.cs_change = index + 1 < inputs.size() ? 1 : 0;
    }
}

void Adc::convert(std::span<float> counts) {
    // SPI_IOC_MESSAGE, for a count that is not a constant.
    const auto message = _IOC(_IOC_WRITE, SPI_IOC_MAGIC, 0, transfers_.size() * sizeof(spi_ioc_transfer));
    if (ioctl(fileno(file_.get()), message, transfers_.data()) < 0) {
        const int error = errno;
        fail_device("read the ADC on " + device_.path, error);
    }
    for (std::size_t index = 0; index < replies_.size(); ++index) {
        counts[index] = static_cast<float>(adc_reading(device_.chip, replies_[index]));
    }
}

}  // namespace bedwatch::hal
