#include "daemon/history/export/averager.hpp"

#include <cmath>

namespace bedwatch::history {
namespace {

/// OK only if all was OK.
int gravity_of(State state) {
    if (state == State::ok) {
        return -1;
    }
    return static_cast<int>(state) + (is_alert(state) ? static_cast<int>(State::fault) : 0);
}

}  // namespace

void Averager::add(const Vitals& vitals) {
    if (std::floor((vitals.time - 1) / every_s_) != std::floor(start_ / every_s_)) {
        flush();
    }
    if (seconds_++ == 0) {
        start_ = vitals.time - 1;
        merged_ = vitals;
    }
    merged_.time = vitals.time;
    merged_.moving = merged_.moving || vitals.moving;
    merged_.state = gravity_of(vitals.state) > gravity_of(merged_.state) ? vitals.state : merged_.state;
    // A mean would hide the pause.
    merged_.since_breath_s = std::max(merged_.since_breath_s, vitals.since_breath_s);
    for (std::size_t index = 0; index < sums_.size(); ++index) {
        if (const auto value = vitals.*vitals_columns[index].value) {
            sums_[index].total += *value;
            ++sums_[index].count;
        }
    }
}

void Averager::stop(Seconds /*time*/) { flush(); }

void Averager::flush() {
    if (seconds_ == 0) {
        return;
    }
    for (std::size_t index = 0; index < sums_.size(); ++index) {
        const auto member = vitals_columns[index].value;
        const Sum& sum = sums_[index];
        if (member != &Vitals::since_breath_s) {
            merged_.*member =
                2 * sum.count >= seconds_ ? std::optional(static_cast<float>(sum.total / sum.count)) : std::nullopt;
        }
    }
    output_(start_, merged_);
    sums_ = {};
    seconds_ = 0;
}

}  // namespace bedwatch::history
