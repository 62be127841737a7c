#pragma once

#include <stdexcept>

namespace bedwatch::hal {

/// Says what was being done, to which device, and why it failed.
class DeviceError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Names the file and why it cannot be read or written.
class FileError : public DeviceError {
public:
    using DeviceError::DeviceError;
};

}  // namespace bedwatch::hal
