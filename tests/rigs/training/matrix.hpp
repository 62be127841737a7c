#pragma once

#include <vector>

#include "pipeline/respiration/breath_network.hpp"

namespace bedwatch::training {

using respiration::Activations;
using respiration::network_width;

/// A tile of sums must fit the processor's registers. Its shape does not change the result.
#if defined(__AVX512F__)
using Vector = float __attribute__((vector_size(64), aligned(4), may_alias));
inline constexpr std::size_t tile_rows = 8;
#elif defined(__AVX__)
using Vector = float __attribute__((vector_size(32), aligned(4), may_alias));
inline constexpr std::size_t tile_rows = 4;
#else
using Vector = float __attribute__((vector_size(16), aligned(4), may_alias));
inline constexpr std::size_t tile_rows = 4;
#endif
inline constexpr std::size_t tile_vectors = 3;

/// GCC would otherwise load it from memory again for each product, at half the speed.
inline Vector in_register(Vector value) {
#if defined(__AVX__)
    asm("" : "+v"(value));
#endif
    return value;
}

/// Adds `left` times `right` to `rows` rows of `sums`, where `rows` is a multiple of eight. `left(row, index)` gives
/// one value, and `right` has `depth` rows. Most of training's time is spent here.
inline void add_product(Activations* sums, std::size_t rows, const auto& left, const Activations* right,
                        std::size_t depth) {
    constexpr std::size_t row_vectors = sizeof(Activations) / sizeof(Vector);
    for (std::size_t first = 0; first < rows; first += tile_rows) {
        for (std::size_t column = 0; column < row_vectors; column += tile_vectors) {
            Vector tile[tile_rows * tile_vectors];
            auto* stored = reinterpret_cast<Vector*>(sums + first) + column;
#pragma GCC unroll 24
            for (std::size_t cell = 0; cell < tile_rows * tile_vectors; ++cell) {
                tile[cell] = stored[cell / tile_vectors * row_vectors + cell % tile_vectors];
            }
            for (std::size_t index = 0; index < depth; ++index) {
                Vector row[tile_vectors];
#pragma GCC unroll 3
                for (std::size_t part = 0; part < tile_vectors; ++part) {
                    row[part] = in_register(reinterpret_cast<const Vector*>(right + index)[column + part]);
                }
#pragma GCC unroll 24
                for (std::size_t cell = 0; cell < tile_rows * tile_vectors; ++cell) {
                    tile[cell] += left(first + cell / tile_vectors, index) * row[cell % tile_vectors];
                }
            }
#pragma GCC unroll 24
            for (std::size_t cell = 0; cell < tile_rows * tile_vectors; ++cell) {
                stored[cell / tile_vectors * row_vectors + cell % tile_vectors] = tile[cell];
            }
        }
    }
}

inline auto by_rows(const Activations* matrix) {
    return [matrix](std::size_t row, std::size_t index) { return matrix[row][index]; };
}

inline auto by_columns(const Activations* matrix) {
    return [matrix](std::size_t row, std::size_t index) { return matrix[index][row]; };
}

using Square = std::array<Activations, network_width>;

inline Square transposed(const Square& matrix) {
    Square turned;
    for (std::size_t row = 0; row < network_width; ++row) {
        for (std::size_t column = 0; column < network_width; ++column) {
            turned[column][row] = matrix[row][column];
        }
    }
    return turned;
}

inline std::vector<respiration::Layer*> layers_of(respiration::NetworkWeights& weights) {
    std::vector<respiration::Layer*> layers;
    weights.for_each_layer([&](respiration::Layer& layer) { layers.push_back(&layer); });
    return layers;
}

}  // namespace bedwatch::training
