#include "codec/syntax/network.hpp"

#include "codec/syntax/small_inference.hpp"
#include "codec/syntax/terms.hpp"

namespace pyfic::codec {
namespace {

struct Network {
  std::int16_t first[kInputs][kHidden];
  std::int16_t shape_bias[kShapes][kHidden];
  std::int16_t path_bias[kPaths][kHidden];
  std::int16_t second[kHidden][kOutputs];
  std::int16_t output_bias[kOutputs];
};

constexpr Network kWeights[] = {{
#include "codec/syntax/network_weights.inc"
                                },
                                {
#include "codec/syntax/network_weights_3.inc"
                                }};

/// Biases are shifted up to join the sums, which are shifted down by as much.
constexpr PackedNetwork pack(const Network& plain) {
  PackedNetwork packed{};
  for (int unit = 0; unit < kHidden; ++unit) {
    for (int pair = 0; pair < kInputs / 2; ++pair)
      packed.first[pair][unit] =
          word_of(plain.first[2 * pair][unit], plain.first[2 * pair + 1][unit]);
    for (int shape = 0; shape < kShapes; ++shape)
      packed.shape_bias[shape][unit] = plain.shape_bias[shape][unit] * 64;
    for (int path = 0; path < kPaths; ++path)
      packed.path_bias[path][unit] = plain.path_bias[path][unit] * 64;
  }
  for (int output = 0; output < kOutputs; ++output) {
    for (int unit = 0; unit < kHidden / 2; ++unit)
      packed.second[unit][output] =
          word_of(plain.second[unit][output], plain.second[unit + kHidden / 2][output]);
    packed.output_bias[output] =
        plain.output_bias[output] * 256 + (output < kGuesses ? 1 << 13 : 0);
  }
  return packed;
}

}  // namespace

constexpr PackedNetwork kNetworks[] = {pack(kWeights[0]), pack(kWeights[1])};

alignas(16) constexpr std::int16_t kSmallTables[5][kSmallRows][kSmallOutputs] = {
#include "codec/syntax/small_tables.inc"
};

constexpr TermTables kTermTables = {
#include "codec/syntax/term_tables.inc"
};

}  // namespace pyfic::codec
