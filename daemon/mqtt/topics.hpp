#pragma once

#include <string>
#include <string_view>

namespace bedwatch::mqtt {

/// `bedwatch/<bed>/<leaf>`; `bed` may be `+` in a subscription.
inline std::string topic(std::string_view bed, std::string_view leaf) {
    return std::string("bedwatch/").append(bed).append("/").append(leaf);
}

}  // namespace bedwatch::mqtt
