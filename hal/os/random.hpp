#pragma once

#include <cstdint>
#include <string>

namespace bedwatch::hal {

/// Never waits: early in a boot, when the kernel has no entropy, the clocks stand in. Not for secrets.
std::uint64_t random_bits();

/// The same as sixteen hex digits, to tell one boot or command from another.
std::string random_id();

/// Sixty-four hex digits that nobody can guess. May wait for entropy, and throws when there is no source of it.
std::string random_secret();

}  // namespace bedwatch::hal
