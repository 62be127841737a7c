#include "pipeline/respiration/breath_network.hpp"

#include <functional>

namespace bedwatch::respiration {
namespace {

Activations forward(const Layer& layer, const Activations& inputs) {
    Activations sums = layer.biases;
    for (std::size_t input = 0; input < network_width; ++input) {
#pragma GCC unroll 48
        for (std::size_t output = 0; output < network_width; ++output) {
            sums[output] += inputs[input] * layer.weights[input][output];
        }
    }
    return sums;
}

void update(const RecurrentUnit& unit, const Activations& inputs, Activations& state) {
    std::array<Activations, 3> fed;
    std::array<Activations, 3> kept;
    for (std::size_t gate = 0; gate < fed.size(); ++gate) {
        fed[gate] = forward(unit.from_input[gate], inputs);
        kept[gate] = forward(unit.from_state[gate], state);
    }
    for (std::size_t cell = 0; cell < network_width; ++cell) {
        const float fresh = squash(fed[2][cell] + logistic(fed[0][cell] + kept[0][cell]) * kept[2][cell]);
        state[cell] = fresh + logistic(fed[1][cell] + kept[1][cell]) * (state[cell] - fresh);
    }
}

}  // namespace

NetworkWeights decode_weights(std::span<const std::uint8_t> codes) {
    NetworkWeights weights;
    auto next = codes.begin();
    const auto fill = [&](Activations& row) {
        std::ranges::generate(row, [&] { return weight_from(static_cast<std::int8_t>(*next++)); });
    };
    weights.for_each_layer([&](Layer& layer) {
        std::ranges::for_each(layer.weights, fill);
        fill(layer.biases);
    });
    return weights;
}

Activations BreathNetwork::step(const Activations& features) {
    Activations values = forward(weights_->input, features);
    std::ranges::transform(values, values.begin(), [](float value) { return std::max(value, 0.0F); });
    update(weights_->units[0], values, states_[0]);
    update(weights_->units[1], states_[0], states_[1]);
    std::ranges::transform(states_[0], states_[1], values.begin(), std::plus());
    return forward(weights_->output, values);
}

}  // namespace bedwatch::respiration
