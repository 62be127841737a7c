#pragma once

#include <atomic>
#include <memory>

#include "hal/sensor.hpp"
#include "hal/sim/script.hpp"
#include "hal/sim/truth.hpp"

namespace bedwatch::sim {

/// A sleeper, a room and any set of sensors. The samples depend on the script and the agitator
/// alone: not on the platform, nor on how they are read.
class SimulatedBed final : public hal::SampleFeed {
public:
    /// Throws std::invalid_argument for a script that cannot be played.
    explicit SimulatedBed(const Script& script);
    ~SimulatedBed() override;
    SimulatedBed(const SimulatedBed&) = delete;
    SimulatedBed& operator=(const SimulatedBed&) = delete;

    const std::vector<Channel>& channels() const override { return channels_; }
    bool read_until(Seconds time, SampleSink& sink) override;

    /// May be called from any thread. It touches the samples not yet read.
    void set_agitator(Shake shake) { shake_ = shake; }

    /// At the time of the last `read_until`.
    Truth truth() const;

private:
    class Parts;
    std::unique_ptr<Parts> parts_;
    std::vector<Channel> channels_;
    std::atomic<Shake> shake_ = Shake::none;
};

}  // namespace bedwatch::sim
