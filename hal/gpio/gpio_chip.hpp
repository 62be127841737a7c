#pragma once

#include <memory>
#include <string>

#include "hal/gpio/line_settings.hpp"

namespace bedwatch::hal {

enum class Direction : std::uint8_t { input, output };

/// One chip and at most one line claimed on it: all that differs between libgpiod 1 and 2. A call
/// that fails leaves the cause in errno.
class GpioChip {
public:
    virtual ~GpioChip() = default;

    /// Null on failure.
    static std::unique_ptr<GpioChip> open(const std::string& path);

    virtual std::string label() = 0;
    virtual unsigned line_count() = 0;
    virtual std::string line_name(unsigned offset) = 0;

    /// An output starts inactive.
    virtual bool claim(unsigned offset, const LineSettings& settings, Direction direction) = 0;
    virtual bool set(bool active) = 0;
    /// Negative on failure.
    virtual int get() = 0;

protected:
    static constexpr const char* consumer = "bedwatch";
};

}  // namespace bedwatch::hal
