// Trains the breath network on the simulated bed: train body|sound WEIGHTS_FILE EPISODES STEPS SEED
#include <cstdio>
#include <fstream>
#include <future>
#include <string>
#include <utility>

#include "tests/rigs/training/backpropagation.hpp"
#include "tests/rigs/training/optimiser.hpp"

namespace {

using namespace bedwatch;
using namespace bedwatch::training;
using respiration::NetworkWeights;

/// Fixed, so that the result does not depend on the number of cores.
constexpr std::size_t workers = 2;

void in_parallel(const auto& work) {
    auto other = std::async(std::launch::async, work, 1);
    work(0);
    other.get();
}

Examples simulate(bool of_sound, std::size_t count, std::uint64_t seed) {
    Examples examples(count);
    in_parallel([&](std::size_t worker) {
        for (std::size_t index = worker; index < count; index += workers) {
            examples[index] = frames_of(random_episode((seed << 32U) + index, of_sound));
        }
    });
    return examples;
}

void add_to(NetworkWeights& sum, NetworkWeights& part) {
    const std::vector<respiration::Layer*> parts = layers_of(part);
    auto next = parts.begin();
    sum.for_each_layer([&](respiration::Layer& layer) {
        const respiration::Layer& other = **next++;
        for (std::size_t row = 0; row < network_width; ++row) {
            std::ranges::transform(layer.weights[row], other.weights[row], layer.weights[row].begin(), std::plus());
            layer.biases[row] += other.biases[row];
        }
    });
}

std::vector<std::uint8_t> train(const Examples& examples, std::size_t steps, std::uint64_t seed) {
    Optimiser optimiser(seed);
    std::array<Backpropagation, workers> passes{{{examples, 2 * seed}, {examples, 2 * seed + 1}}};
    std::array<NetworkWeights, workers> gradients{};
    std::array<Losses, workers> losses{};
    Losses recent{};
    const std::size_t report_every = std::max<std::size_t>(1, steps / 10);
    for (std::size_t step = 1; step <= steps; ++step) {
        const NetworkWeights weights = respiration::decode_weights(optimiser.codes());
        NetworkWeights turned = weights;
        turned.for_each_layer([](respiration::Layer& layer) { layer.weights = transposed(layer.weights); });
        in_parallel(
            [&](std::size_t worker) { losses[worker] = passes[worker].run(weights, turned, gradients[worker]); });
        add_to(gradients[0], gradients[1]);
        optimiser.step(gradients[0], 1 - static_cast<float>(step) / static_cast<float>(steps));
        std::ranges::transform(recent, losses[0], recent.begin(), std::plus());
        if (step % report_every == 0) {
            std::printf("step %zu, squared errors in thousandths:", step);
            for (double& loss : recent) {
                std::printf(" %.2f", 1000 * std::exchange(loss, 0) / static_cast<double>(report_every));
            }
            std::puts("");
            std::fflush(stdout);
        }
    }
    return optimiser.codes();
}

}  // namespace

int main(int count, char** words) try {
    if (count != 6) {
        throw std::invalid_argument("usage: train body|sound WEIGHTS_FILE EPISODES STEPS SEED");
    }
    const std::uint64_t seed = std::stoull(words[5]);
    const std::vector<std::uint8_t> codes =
        train(simulate(words[1] == std::string("sound"), std::stoul(words[3]), seed), std::stoul(words[4]), seed);
    std::ofstream file(words[2], std::ios::binary);
    file.exceptions(std::ios::failbit | std::ios::badbit);
    file << std::string(codes.begin(), codes.end()) << std::flush;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
