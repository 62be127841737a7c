#include "tests/rigs/training/backpropagation.hpp"

namespace bedwatch::training {
namespace {

using namespace respiration;
using Batch = Backpropagation::Batch;

Batch forward_layer(const Layer& layer, const Batch& inputs) {
    Batch sums;
    sums.fill(layer.biases);
    add_product(sums.data(), sums.size(), by_rows(inputs.data()), layer.weights.data(), network_width);
    return sums;
}

void learn_layer(const Batch& inputs, const Batch& of_sums, Layer& gradient) {
    add_product(gradient.weights.data(), network_width, by_columns(inputs.data()), of_sums.data(), of_sums.size());
    for (const Activations& lane : of_sums) {
#pragma GCC ivdep
        for (std::size_t cell = 0; cell < network_width; ++cell) {
            gradient.biases[cell] += lane[cell];
        }
    }
}

void backward_layer(const Layer& turned, const Batch& inputs, const Batch& of_sums, Batch& of_inputs, Layer& gradient) {
    learn_layer(inputs, of_sums, gradient);
    add_product(of_inputs.data(), of_inputs.size(), by_rows(of_sums.data()), turned.weights.data(), network_width);
}

void for_each_cell(const auto& visit) {
    for (std::size_t lane = 0; lane < Backpropagation::lanes; ++lane) {
#pragma GCC ivdep
        for (std::size_t cell = 0; cell < network_width; ++cell) {
            visit(lane, cell);
        }
    }
}

}  // namespace

Backpropagation::Backpropagation(const Examples& examples, std::uint64_t seed)
    : examples_(&examples), random_(seed, 200), traces_(stretch) {}

void Backpropagation::forward_unit(const RecurrentUnit& unit, const Batch& inputs, UnitTrace& trace) {
    const std::array fed{forward_layer(unit.from_input[0], inputs), forward_layer(unit.from_input[1], inputs),
                         forward_layer(unit.from_input[2], inputs)};
    const std::array kept{forward_layer(unit.from_state[0], trace.before),
                          forward_layer(unit.from_state[1], trace.before),
                          forward_layer(unit.from_state[2], trace.before)};
    trace.recalled = kept[2];
    for_each_cell([&](std::size_t lane, std::size_t cell) {
        const float reset = trace.reset[lane][cell] = logistic(fed[0][lane][cell] + kept[0][lane][cell]);
        const float update = trace.update[lane][cell] = logistic(fed[1][lane][cell] + kept[1][lane][cell]);
        const float fresh = trace.fresh[lane][cell] = squash(fed[2][lane][cell] + reset * kept[2][lane][cell]);
        trace.after[lane][cell] = fresh + update * (trace.before[lane][cell] - fresh);
    });
}

void Backpropagation::backward_unit(const RecurrentUnit& turned, const Batch& inputs, const UnitTrace& trace,
                                    Batch& of_state, Batch& of_inputs, RecurrentUnit& gradient) {
    std::array<Batch, 3> of_fed;
    Batch of_recalled;
    for_each_cell([&](std::size_t lane, std::size_t cell) {
        const float error = of_state[lane][cell];
        const float reset = trace.reset[lane][cell];
        const float update = trace.update[lane][cell];
        const float fresh = trace.fresh[lane][cell];
        const float of_fresh = of_fed[2][lane][cell] = error * (1 - update) * (1 - fresh * fresh);
        of_fed[0][lane][cell] = of_fresh * trace.recalled[lane][cell] * reset * (1 - reset);
        of_fed[1][lane][cell] = error * (trace.before[lane][cell] - fresh) * update * (1 - update);
        of_recalled[lane][cell] = of_fresh * reset;
        of_state[lane][cell] = error * update;
    });
    for (std::size_t gate = 0; gate < of_fed.size(); ++gate) {
        backward_layer(turned.from_input[gate], inputs, of_fed[gate], of_inputs, gradient.from_input[gate]);
        backward_layer(turned.from_state[gate], trace.before, gate == 2 ? of_recalled : of_fed[gate], of_state,
                       gradient.from_state[gate]);
    }
}

void Backpropagation::forward(const NetworkWeights& weights, Trace& trace, Losses& losses) {
    for (std::size_t lane = 0; lane < lanes; ++lane) {
        trace.starts[lane] = left_[lane].empty();
        if (trace.starts[lane]) {
            left_[lane] =
                (*examples_)[static_cast<std::size_t>(random_.between(0, static_cast<double>(examples_->size())))];
            states_[0][lane] = states_[1][lane] = {};
        }
        trace.features[lane] = left_[lane].front().features;
    }
    trace.rectified = forward_layer(weights.input, trace.features);
    for_each_cell([&](std::size_t lane, std::size_t cell) {
        trace.rectified[lane][cell] = std::max(trace.rectified[lane][cell], 0.0F);
    });
    for (std::size_t unit = 0; unit < states_.size(); ++unit) {
        trace.units[unit].before = states_[unit];
        forward_unit(weights.units[unit], unit == 0 ? trace.rectified : states_[0], trace.units[unit]);
        states_[unit] = trace.units[unit].after;
    }
    for_each_cell([&](std::size_t lane, std::size_t cell) {
        trace.sum[lane][cell] = states_[0][lane][cell] + states_[1][lane][cell];
    });
    const Batch odds = forward_layer(weights.output, trace.sum);
    trace.error = {};
    for (std::size_t lane = 0; lane < lanes; ++lane) {
        for (std::size_t output = 0; output < judgement_count; ++output) {
            if (const Answer answer = left_[lane].front().answers[output]; answer != Answer::either) {
                const float error = logistic(odds[lane][output]) - (answer == Answer::yes ? 1.0F : 0.0F);
                // The four outputs for direction are often unsure and seldom decide an alarm.
                trace.error[lane][output] = output < moving ? error / 4 : error;
                losses[output] += error * error / (lanes * stretch);
            }
        }
        left_[lane] = left_[lane].subspan(1);
    }
}

Losses Backpropagation::run(const NetworkWeights& weights, const NetworkWeights& turned, NetworkWeights& gradient) {
    Losses losses{};
    for (Trace& trace : traces_) {
        forward(weights, trace, losses);
    }
    gradient = {};
    std::array<Batch, 2> of_states{};
    for (std::size_t frame = traces_.size(); frame-- > 0;) {
        const Trace& trace = traces_[frame];
        Batch of_sum{};
        backward_layer(turned.output, trace.sum, trace.error, of_sum, gradient.output);
        for_each_cell([&](std::size_t lane, std::size_t cell) {
            of_states[0][lane][cell] += of_sum[lane][cell];
            of_states[1][lane][cell] += of_sum[lane][cell];
        });
        Batch of_rectified{};
        backward_unit(turned.units[1], trace.units[0].after, trace.units[1], of_states[1], of_states[0],
                      gradient.units[1]);
        backward_unit(turned.units[0], trace.rectified, trace.units[0], of_states[0], of_rectified, gradient.units[0]);
        for_each_cell([&](std::size_t lane, std::size_t cell) {
            of_rectified[lane][cell] = trace.rectified[lane][cell] > 0 ? of_rectified[lane][cell] : 0;
        });
        learn_layer(trace.features, of_rectified, gradient.input);
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            if (trace.starts[lane]) {
                of_states[0][lane] = of_states[1][lane] = {};
            }
        }
    }
    return losses;
}

}  // namespace bedwatch::training
