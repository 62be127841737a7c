#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace bedwatch::station {

/// The whole of a file of at most a megabyte. Throws, naming the file and the cause.
std::string read_small_file(const std::filesystem::path& path);

/// Leaves the old content or the new, even if power is cut, readable by this user alone. Throws.
void replace_file(const std::filesystem::path& path, std::string_view content);

}  // namespace bedwatch::station
