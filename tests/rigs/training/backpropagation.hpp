#pragma once

#include "hal/sim/portable_math.hpp"
#include "tests/rigs/training/example.hpp"
#include "tests/rigs/training/matrix.hpp"

namespace bedwatch::training {

using Examples = std::vector<std::vector<Frame>>;
using Losses = std::array<double, respiration::judgement_count>;

/// Plays several episodes side by side through the network, and finds the gradient of the cross-entropy by
/// backpropagation through time. The state is carried from one stretch to the next; the gradient is not.
class Backpropagation {
public:
    static constexpr std::size_t lanes = 16;
    static constexpr std::size_t stretch = 160;

    struct alignas(64) Batch : std::array<Activations, lanes> {};

    Backpropagation(const Examples& examples, std::uint64_t seed);

    /// Takes the next stretch. `turned` has the weights of each layer transposed. Gives the mean squared error of each
    /// output.
    Losses run(const respiration::NetworkWeights& weights, const respiration::NetworkWeights& turned,
               respiration::NetworkWeights& gradient);

private:
    struct UnitTrace {
        Batch before;
        Batch reset;
        Batch update;
        Batch recalled;
        Batch fresh;
        Batch after;
    };

    /// All that the way back needs of one frame.
    struct Trace {
        std::array<bool, lanes> starts;
        Batch features;
        Batch rectified;
        std::array<UnitTrace, 2> units;
        Batch sum;
        Batch error;
    };

    void forward(const respiration::NetworkWeights& weights, Trace& trace, Losses& losses);
    static void forward_unit(const respiration::RecurrentUnit& unit, const Batch& inputs, UnitTrace& trace);
    static void backward_unit(const respiration::RecurrentUnit& turned, const Batch& inputs, const UnitTrace& trace,
                              Batch& of_state, Batch& of_inputs, respiration::RecurrentUnit& gradient);

    const Examples* examples_;
    sim::Random random_;
    std::array<std::span<const Frame>, lanes> left_{};
    std::array<Batch, 2> states_{};
    std::vector<Trace> traces_;
};

}  // namespace bedwatch::training
