#include "daemon/station/web/password.hpp"

#include <sodium.h>

#include <array>
#include <stdexcept>

namespace bedwatch::station {
namespace {

/// A third of libsodium's "interactive" memory, so that a Pi Zero can spare it beside a hub, with a pass more.
constexpr std::size_t argon2_memory_bytes = 20 * 1024 * 1024;
constexpr unsigned argon2_passes = 3;

void start_sodium() {
    if (sodium_init() < 0) {
        throw std::runtime_error("cannot start libsodium");
    }
}

}  // namespace

std::string hash_password(const std::string& password) {
    if (password.size() < min_password_bytes || password.size() > max_password_bytes) {
        throw std::runtime_error("a password must be 8 to 256 characters long");
    }
    start_sodium();
    std::array<char, crypto_pwhash_STRBYTES> hash{};
    if (crypto_pwhash_str(hash.data(), password.data(), password.size(), argon2_passes, argon2_memory_bytes) != 0) {
        throw std::runtime_error("not enough memory to hash the password");
    }
    return hash.data();
}

bool is_password_hash(const std::string& hash) {
    start_sodium();
    return crypto_pwhash_str_needs_rehash(hash.c_str(), argon2_passes, argon2_memory_bytes) >= 0;
}

bool password_matches(const std::string& hash, const std::string& password) {
    start_sodium();
    return crypto_pwhash_str_verify(hash.c_str(), password.data(), password.size()) == 0;
}

}  // namespace bedwatch::station
