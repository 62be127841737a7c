#pragma once

#include "daemon/hub/sensors/decimator.hpp"
#include "pipeline/types/command.hpp"
#include "pipeline/types/outputs.hpp"

namespace bedwatch::hub {

/// Turns the first `sound` channel into PCM, for a limited time after each request.
class ListenIn {
public:
    static constexpr double rate_hz = 8000;

    explicit ListenIn(const std::vector<Channel>& channels);

    /// A duration of zero stops it.
    CommandResult start(Seconds now, Seconds duration_s);
    bool active(Seconds now) const { return now < until_; }

    void hear(const SampleBlock& block, Seconds now);

    /// Signed 16-bit little-endian; empty until there is enough to send.
    std::string take_audio();

    /// Makes the lights wink while someone listens, unless an alarm needs them.
    void show(Outputs& outputs, Seconds now) const;

private:
    std::optional<std::size_t> channel_;
    Rails rails_{-1, 1};
    Decimator decimator_{rate_hz};
    Seconds until_ = never;
    std::string pcm_;
};

}  // namespace bedwatch::hub
