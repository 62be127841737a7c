#pragma once

#include "hal/iio/iio_settings.hpp"
#include "hal/iio/libiio.hpp"
#include "hal/os/handle.hpp"

namespace bedwatch::hal {

/// An open IIO device. Values are in g, degrees Celsius and percent humidity, and otherwise in the
/// kernel's own units. Throws DeviceError.
class IioDevice {
public:
    explicit IioDevice(const IioSettings& settings);

    /// The kernel's name for it, and where it is on its bus.
    std::string name() const;
    std::string address() const;

    /// Empty unless the settings name it by something that a boot may change.
    std::string naming_caution() const;

    bool buffered() const { return buffer_ != nullptr; }

    /// The rate of the buffer, which the device may have rounded.
    double rate_hz() const { return rate_hz_; }

    /// Without a buffer: one value for each input.
    void poll(std::span<float> values);

    /// With a buffer: takes in what has come, without waiting, and says how many samples.
    std::size_t refill();
    void decode(std::size_t input, std::span<float> samples) const;

private:
    struct Input {
        iio_channel* channel = nullptr;
        bool processed = false;  ///< the driver scales it, as `input`
        double offset = 0;
        double scale = 1;
        double unit = 1;
    };

    /// At least one.
    std::vector<iio_device*> devices_named(const std::string& name) const;
    Input find_input(const std::string& name) const;
    bool should_buffer() const;
    void negotiate_rate(const iio_device* trigger);
    void start_buffer();

    IioSettings settings_;
    Handle<iio_context, &iio_context_destroy> context_;
    iio_device* device_ = nullptr;
    std::vector<Input> inputs_;
    Handle<iio_buffer, &iio_buffer_destroy> buffer_;
    double rate_hz_;
};

}  // namespace bedwatch::hal
