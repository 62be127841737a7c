#include "hal/os/random.hpp"

#include <sys/random.h>

#include <array>
#include <bit>
#include <cerrno>
#include <system_error>

#include "hal/os/clock.hpp"
#include "hal/os/strings.hpp"

namespace bedwatch::hal {

std::uint64_t random_bits() {
    std::uint64_t bits = 0;
    if (getrandom(&bits, sizeof bits, GRND_NONBLOCK) == sizeof bits) {
        return bits;
    }
    return static_cast<std::uint64_t>(monotonic_now() * 1e9) ^ static_cast<std::uint64_t>(wall_now() * 1e6);
}

std::string random_id() { return to_hex(std::bit_cast<std::array<unsigned char, 8>>(random_bits())); }

std::string random_secret() {
    std::array<unsigned char, 32> bytes{};
    // A request this small is met in full or not at all.
    while (getrandom(bytes.data(), bytes.size(), 0) < 0) {
        if (errno != EINTR) {
            throw std::system_error(errno, std::generic_category(), "cannot make a secret");
        }
    }
    return to_hex(bytes);
}

}  // namespace bedwatch::hal
