#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace bedwatch::config {

inline constexpr const char* default_path = "/etc/bedwatch/bedwatch.yaml";

/// Where the settings come from: `--config`, `--profile` and `--set`.
struct Source {
    std::string path;  ///< empty when none was given
    std::string profile;
    std::vector<std::string> overrides;  ///< each `a.b=VALUE`
};

/// A fault in the settings, worded for the person who wrote them.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

}  // namespace bedwatch::config
