#pragma once

#include <span>
#include <string>
#include <string_view>

namespace bedwatch::station {

std::string lower_case(std::string text);

std::string to_hex(std::span<const unsigned char> bytes);

std::string to_base64(std::string_view bytes);

/// Unguessable; twice as many characters as `bytes`.
std::string random_hex(std::size_t bytes);

}  // namespace bedwatch::station
