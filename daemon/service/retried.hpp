#pragma once

#include <functional>
#include <memory>
#include <string>

#include "hal/sensor.hpp"

namespace bedwatch::service {

/// A device that is opened when first used, and opened afresh a second after it fails.
template <typename Device>
class Retried {
public:
    Retried(std::string name, std::function<std::unique_ptr<Device>()> open)
        : name_(std::move(name)), open_(std::move(open)) {}

    /// Calls `action` with the device. False when either could not be done.
    template <typename Action>
    bool use(Seconds now, const Action& action) {
        if (!device_ && now < failed_at_ + retry_after_s) {
            return false;
        }
        try {
            if (!device_) {
                device_ = open_();
            }
            action(*device_);
            fault_.clear();
            return true;
        } catch (const hal::DeviceError& error) {
            device_.reset();
            failed_at_ = now;
            fault_ = name_ + ": " + error.what();
            return false;
        }
    }

    bool is_open() const { return device_ != nullptr; }

    /// Adds why it is not working, if it is not, to a list of faults.
    void report(std::string& faults) const { faults += (faults.empty() || fault_.empty() ? "" : "; ") + fault_; }

private:
    static constexpr Seconds retry_after_s = 1;

    std::string name_;
    std::function<std::unique_ptr<Device>()> open_;
    std::unique_ptr<Device> device_;
    Seconds failed_at_ = never;
    std::string fault_;
};

}  // namespace bedwatch::service
