#pragma once

#include "tests/rigs/training/matrix.hpp"

namespace bedwatch::training {

/// Gradient descent with momentum, in which each layer's step is made orthogonal (Muon; Jordan et al. 2024). The
/// biases and the output layer are scaled one by one, as in Adam.
class Optimiser {
public:
    explicit Optimiser(std::uint64_t seed);

    /// `pace` falls from 1 to 0 over the training.
    void step(respiration::NetworkWeights& gradient, float pace);

    /// The weights as they are stored. Training runs on these, so that it makes up for their rounding.
    std::vector<std::uint8_t> codes();

private:
    respiration::NetworkWeights weights_{};
    respiration::NetworkWeights momentum_{};
    respiration::NetworkWeights power_{};
};

}  // namespace bedwatch::training
