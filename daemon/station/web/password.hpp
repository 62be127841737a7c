#pragma once

#include <string>

namespace bedwatch::station {

inline constexpr std::size_t min_password_bytes = 8;
inline constexpr std::size_t max_password_bytes = 256;

/// Argon2id with a fresh salt. Throws for a password outside the limits above.
std::string hash_password(const std::string& password);

/// False for a hash that was cut short or mistyped, and so could match no password.
bool is_password_hash(const std::string& hash);

bool password_matches(const std::string& hash, const std::string& password);

}  // namespace bedwatch::station
