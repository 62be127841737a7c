#pragma once

#include <string>
#include <vector>

#include "pipeline/types/samples.hpp"

namespace bedwatch::hal {

struct CaptureInput {
    ChannelId id;
    int input = 0;  ///< 0 for mono or left, 1 for right
    bool operator==(const CaptureInput&) const = default;
};

struct CaptureSettings {
    std::string device;
    int rate_hz = 48'000;  ///< asked of the card, which answers with the nearest it has
    std::vector<CaptureInput> inputs;
    bool operator==(const CaptureSettings&) const = default;
};

struct SpeakerSettings {
    std::string device;
    double volume = 1;  ///< a share of full scale
    bool operator==(const SpeakerSettings&) const = default;
};

}  // namespace bedwatch::hal
