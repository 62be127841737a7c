#pragma once

#include <vector>

#include "pipeline/types/samples.hpp"

namespace bedwatch::hal {

struct WirelessSettings {
    std::string name = "ear";  ///< frames come on `samples/<name>`
    std::vector<Channel> channels;
    bool operator==(const WirelessSettings&) const = default;
};

}  // namespace bedwatch::hal
