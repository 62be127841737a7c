#include "tests/rigs/training/optimiser.hpp"

#include "hal/sim/portable_math.hpp"
#include "pipeline/dsp/statistics.hpp"

namespace bedwatch::training {
namespace {

using namespace respiration;

constexpr float orthogonal_rate = 0.006F;
constexpr float scaled_rate = 0.002F;
constexpr float weight_decay = 0.015F;
constexpr float momentum_keep = 0.93F;
constexpr float power_keep = 0.99F;

float norm_of(const Square& matrix) {
    float sum = 1e-20F;
    for (const Activations& row : matrix) {
        sum += dsp::dot(row.data(), row.data(), network_width);
    }
    return std::sqrt(sum);
}

Square scaled(Square matrix, float scale) {
    for (Activations& row : matrix) {
        std::ranges::for_each(row, [scale](float& value) { value *= scale; });
    }
    return matrix;
}

Square plus_product(Square sum, const Square& left, const Square& right) {
    add_product(sum.data(), network_width, by_rows(left.data()), right.data(), network_width);
    return sum;
}

/// The Newton-Schulz iteration, which brings every singular value near to 1.
Square orthogonal(Square matrix) {
    matrix = scaled(matrix, 1 / norm_of(matrix));
    for (int round = 0; round < 5; ++round) {
        const Square gram = plus_product({}, matrix, transposed(matrix));
        const Square polynomial = plus_product(scaled(gram, -4.775F), scaled(gram, 2.0315F), gram);
        matrix = plus_product(scaled(matrix, 3.4445F), polynomial, matrix);
    }
    return matrix;
}

void scaled_step(Activations& values, const Activations& momentum, const Activations& gradient, Activations& power,
                 float rate) {
    for (std::size_t cell = 0; cell < network_width; ++cell) {
        const float square = gradient[cell] * gradient[cell];
        power[cell] = power[cell] == 0 ? square : std::lerp(square, power[cell], power_keep);
        values[cell] -= rate * (1 - momentum_keep) * momentum[cell] / (std::sqrt(power[cell]) + 1e-8F);
    }
}

}  // namespace

Optimiser::Optimiser(std::uint64_t seed) {
    sim::Random random(seed, 300);
    weights_.for_each_layer([&](Layer& layer) {
        for (Activations& row : layer.weights) {
            std::ranges::generate(row, [&] { return static_cast<float>(0.09 * random.normal()); });
        }
    });
    // Cells start with memories of many lengths (Tallec and Ollivier 2018).
    for (RecurrentUnit& unit : weights_.units) {
        std::ranges::generate(unit.from_input[1].biases, [&] { return static_cast<float>(random.between(-1, 3.5)); });
    }
}

void Optimiser::step(NetworkWeights& gradient, float pace) {
    const std::vector<Layer*> layers = layers_of(weights_);
    const std::vector<Layer*> slopes = layers_of(gradient);
    const std::vector<Layer*> momenta = layers_of(momentum_);
    const std::vector<Layer*> powers = layers_of(power_);
    // Every stretch pulls as hard, so that one in which the gradient explodes does no harm.
    const float scale = 1 / norm_of(gradient.input.weights);
    const auto gather = [scale](Activations& momentum, Activations& slope) {
        for (std::size_t cell = 0; cell < network_width; ++cell) {
            momentum[cell] = momentum_keep * momentum[cell] + (slope[cell] *= scale);
        }
    };
    for (std::size_t index = 0; index < layers.size(); ++index) {
        Layer& layer = *layers[index];
        Layer& slope = *slopes[index];
        Layer& momentum = *momenta[index];
        gather(momentum.biases, slope.biases);
        scaled_step(layer.biases, momentum.biases, slope.biases, powers[index]->biases, pace * scaled_rate);
        for (std::size_t row = 0; row < network_width; ++row) {
            gather(momentum.weights[row], slope.weights[row]);
        }
        const Square direction = orthogonal(momentum.weights);
        for (std::size_t row = 0; row < network_width; ++row) {
            if (&layer == &weights_.output) {
                scaled_step(layer.weights[row], momentum.weights[row], slope.weights[row], powers[index]->weights[row],
                            pace * scaled_rate);
                continue;
            }
            for (std::size_t cell = 0; cell < network_width; ++cell) {
                float& weight = layer.weights[row][cell];
                weight -= pace * orthogonal_rate * (direction[row][cell] + weight_decay * weight);
            }
        }
    }
}

std::vector<std::uint8_t> Optimiser::codes() {
    std::vector<std::uint8_t> codes;
    const auto encode = [&](Activations& row) {
        const float largest = weight_from(std::numeric_limits<std::int8_t>::max());
        for (float& weight : row) {
            weight = std::clamp(weight, -largest, largest);
            const float code = std::copysign(std::sqrt(std::abs(weight) / weight_unit) + 0.5F, weight);
            codes.push_back(static_cast<std::uint8_t>(static_cast<std::int8_t>(code)));
        }
    };
    weights_.for_each_layer([&](Layer& layer) {
        std::ranges::for_each(layer.weights, encode);
        encode(layer.biases);
    });
    return codes;
}

}  // namespace bedwatch::training
