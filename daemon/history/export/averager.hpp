#pragma once

#include <functional>

#include "daemon/history/night.hpp"

namespace bedwatch::history {

/// Makes one set of vitals of every few seconds: the gravest state, and the mean of each measure that
/// was known for at least half of them.
class Averager final : public NightSink {
public:
    /// Gets the start of the seconds; the vitals' own time is their end.
    using Output = std::function<void(Seconds start, const Vitals&)>;

    Averager(int every_s, Output output) : every_s_(every_s), output_(std::move(output)) {}

    using NightSink::add;
    void add(const Vitals& vitals) override;
    void stop(Seconds time) override;

private:
    struct Sum {
        double total = 0;
        int count = 0;
    };

    void flush();

    Seconds every_s_;
    Output output_;
    Seconds start_ = 0;
    Vitals merged_;
    std::array<Sum, vitals_columns.size()> sums_{};
    int seconds_ = 0;
};

}  // namespace bedwatch::history
