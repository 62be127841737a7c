#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <span>

namespace bedwatch::respiration {

/// Every layer has this many inputs and outputs.
inline constexpr std::size_t network_width = 48;
using Activations = std::array<float, network_width>;

struct alignas(64) Layer {
    std::array<Activations, network_width> weights;  ///< by input, then by output
    Activations biases;
};

/// A gated recurrent unit (Cho et al. 2014). Its layers are for the reset gate, the update gate and the new value.
struct RecurrentUnit {
    std::array<Layer, 3> from_input;
    std::array<Layer, 3> from_state;
};

struct NetworkWeights {
    Layer input;
    std::array<RecurrentUnit, 2> units;
    Layer output;

    /// Calls `visit` for each layer, in the order in which they are stored.
    void for_each_layer(const auto& visit) {
        visit(input);
        for (RecurrentUnit& unit : units) {
            std::ranges::for_each(unit.from_input, visit);
            std::ranges::for_each(unit.from_state, visit);
        }
        visit(output);
    }
};

/// A weight is stored in one byte, as its square root, so that the many small ones keep their precision.
inline constexpr float weight_unit = 1.0F / 4096;
inline float weight_from(std::int8_t code) { return weight_unit * static_cast<float>(code * std::abs(code)); }
NetworkWeights decode_weights(std::span<const std::uint8_t> codes);

/// Lambert's continued fraction for tanh: it needs only arithmetic that every platform does alike.
inline float squash(float value) {
    const float x = std::min(std::max(value, -4.97F), 4.97F);
    const float square = x * x;
    return x * (135135 + square * (17325 + square * (378 + square))) /
           (135135 + square * (62370 + square * (3150 + square * 28)));
}

inline float logistic(float value) { return (1 + squash(value / 2)) / 2; }

/// A causal network: one rectified layer, two recurrent units, and a linear layer that reads both.
class BreathNetwork {
public:
    explicit BreathNetwork(const NetworkWeights& weights) : weights_(&weights) {}

    /// Takes one frame of features, and gives log odds.
    Activations step(const Activations& features);

private:
    const NetworkWeights* weights_;
    std::array<Activations, 2> states_{};
};

}  // namespace bedwatch::respiration
