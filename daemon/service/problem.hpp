#pragma once

#include <mutex>
#include <string>

#include "daemon/service/log.hpp"

namespace bedwatch::service {

/// What is wrong with one part of the station, for the page and the log. Empty while all is well. Thread-safe.
class Problem {
public:
    void set(const std::string& text) {
        const std::scoped_lock lock(mutex_);
        if (text == text_) {
            return;
        }
        if (text.empty()) {
            log_info("Put right: {}", text_);
        } else {
            log_warning("{}", text);
        }
        text_ = text;
    }

    std::string text() const {
        const std::scoped_lock lock(mutex_);
        return text_;
    }

private:
    mutable std::mutex mutex_;
    std::string text_;
};

}  // namespace bedwatch::service
