#include "pipeline/respiration/breath_evidence.hpp"

namespace bedwatch::respiration {
namespace {

using Codes = std::array<std::uint8_t, sizeof(NetworkWeights) / sizeof(float)>;

// The build writes each file of weights/ as a list of numbers.
constexpr Codes body_codes{
#include "body_weights.inc"
};
constexpr Codes sound_codes{
#include "sound_weights.inc"
};

template <const Codes& codes>
const NetworkWeights& decoded() {
    static const NetworkWeights weights = decode_weights(codes);
    return weights;
}

}  // namespace

const NetworkWeights& weights_for(Role role) {
    return role == Role::sound ? decoded<sound_codes>() : decoded<body_codes>();
}

}  // namespace bedwatch::respiration
