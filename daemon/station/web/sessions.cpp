#include "daemon/station/web/sessions.hpp"

#include <sodium.h>

#include <array>

#include "daemon/station/web/password.hpp"
#include "hal/os/strings.hpp"

namespace bedwatch::station {
namespace {

constexpr double peer_attempt_burst = 5;
/// Bounds guesses from many addresses at once, and with them the table of addresses.
constexpr double all_attempt_burst = 30;
constexpr double all_attempts_per_second = 0.5;

}  // namespace

Sessions::Sessions(std::string password_hash, const std::string& secret)
    : password_hash_(std::move(password_hash)),
      key_(secret + password_hash_),
      all_attempts_(all_attempts_per_second, all_attempt_burst) {
    if (needs_password() && !is_password_hash(password_hash_)) {
        throw std::runtime_error("station.password_hash is damaged; make one with `bedwatch station --hash-password`");
    }
}

bool Sessions::admit(const std::string& peer, Seconds now) {
    const std::scoped_lock lock(limits_mutex_);
    std::erase_if(peers_, [&](const auto& entry) {
        return now - entry.second.last_admitted > peer_attempt_burst * retry_after_s;
    });
    Peer& own = peers_.try_emplace(peer, Peer{{1.0 / retry_after_s, peer_attempt_burst}}).first->second;
    if (!own.attempts.take(now) || !all_attempts_.take(now)) {
        return false;
    }
    own.last_admitted = now;
    return true;
}

Sessions::Attempt Sessions::attempt(const std::string& peer, const std::string& password, Seconds now) {
    if (!admit(peer, now)) {
        return Attempt::too_many;
    }
    const std::scoped_lock lock(hashing_mutex_);
    return password_matches(password_hash_, password) ? Attempt::accepted : Attempt::wrong;
}

std::string Sessions::signed_ticket(long long expiry) const {
    const auto bytes = [](const std::string& text) { return reinterpret_cast<const unsigned char*>(text.data()); };
    const std::string claim = std::to_string(expiry);
    std::array<unsigned char, crypto_auth_hmacsha256_BYTES> signature{};
    crypto_auth_hmacsha256_state state;
    crypto_auth_hmacsha256_init(&state, bytes(key_), key_.size());
    crypto_auth_hmacsha256_update(&state, bytes(claim), claim.size());
    crypto_auth_hmacsha256_final(&state, signature.data());
    return claim + "." + hal::to_hex(signature);
}

std::string Sessions::ticket(Seconds wall_time) const {
    return signed_ticket(static_cast<long long>(wall_time) + lifetime_s);
}

bool Sessions::is_valid(const std::string& ticket, Seconds wall_time) const {
    const long long expiry = std::strtoll(ticket.c_str(), nullptr, 10);
    const std::string expected = signed_ticket(expiry);
    return ticket.size() == expected.size() && sodium_memcmp(ticket.data(), expected.data(), ticket.size()) == 0 &&
           static_cast<Seconds>(expiry) > wall_time;
}

}  // namespace bedwatch::station
