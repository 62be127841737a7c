#pragma once

#include <functional>
#include <vector>

#include "hal/os/clock.hpp"

namespace bedwatch::hal {

struct TickClock {
    std::function<Seconds()> now = monotonic_now;
    std::function<void(Seconds)> sleep_until = hal::sleep_until;
};

/// Samples a device that has no clock of its own. Tick n is due at n / rate from the start, however
/// late the ones before it were.
class TickSampler {
public:
    /// Fills in one value for each channel.
    using Convert = std::function<void(std::span<float>)>;

    /// Missed ticks are filled in along a straight line up to this long, and beyond it are a gap. A
    /// line can lose a heartbeat, but cannot invent one, and is a sixth of the fastest breath.
    static constexpr Seconds max_bridge_s = 0.1;

    TickSampler(std::size_t channels, double rate_hz, TickClock clock = {});

    void start();

    /// Samples for a twentieth of a second and hands over the blocks.
    void read(const Convert& convert, SampleSink& sink);

    std::uint64_t missed() const { return missed_; }

private:
    Seconds time_of(std::uint64_t tick) const { return origin_ + static_cast<double>(tick) / rate_hz_; }
    void take(std::uint64_t tick, SampleSink& sink);
    void hand_over(SampleSink& sink);

    double rate_hz_;
    TickClock clock_;
    Seconds origin_ = 0;
    std::uint64_t next_tick_ = 0;
    std::uint64_t missed_ = 0;
    std::vector<float> previous_;
    std::vector<float> current_;
    std::vector<std::vector<float>> blocks_;
};

}  // namespace bedwatch::hal
