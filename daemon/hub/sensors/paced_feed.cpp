#include "daemon/hub/sensors/paced_feed.hpp"

#include "hal/os/clock.hpp"

namespace bedwatch::hub {
namespace {

/// About what a real device holds back before it hands over a block.
constexpr Seconds feed_block_s = 0.05;

constexpr const char* feed_ended = "the recording has ended";

class ShiftedSink final : public SampleSink {
public:
    ShiftedSink(SampleSink& sink, Seconds shift) : sink_(sink), shift_(shift) {}

    void push(const SampleBlock& block) override {
        SampleBlock shifted = block;
        shifted.start += shift_;
        sink_.push(shifted);
    }

private:
    SampleSink& sink_;
    Seconds shift_;
};

}  // namespace

void PacedFeed::open() {
    if (ended_) {
        throw hal::DeviceError(feed_ended);
    }
    origin_ = origin_.value_or(hal::monotonic_now());
}

void PacedFeed::read(SampleSink& sink) {
    open();
    hal::sleep_until(hal::monotonic_now() + feed_block_s);
    ShiftedSink shifted(sink, *origin_);
    // A feed that throws cannot be resumed either.
    ended_ = true;
    try {
        ended_ = !feed_->read_until(hal::monotonic_now() - *origin_, shifted);
    } catch (const std::runtime_error& error) {
        throw hal::DeviceError(error.what());
    }
    if (ended_) {
        throw hal::DeviceError(feed_ended);
    }
}

}  // namespace bedwatch::hub
