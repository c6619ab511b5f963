// Maps built by hand: whatever validate() lets through must be safe. The input is the height, the
// width, the number of maps and a byte of options; then the maps as they lie in memory; then a
// byte for each label, if there are any.

#include <cstring>
#include <stdexcept>

#include "exercise.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  constexpr std::size_t kHeader = 4;
  if (size < kHeader || data[2] == 0 || size < kHeader + data[2] * sizeof(pyfic::Map)) return 0;
  const pyfic::samples::Setting setting = pyfic::samples::settings()[data[3] % 4];
  pyfic::FractalCode code{data[0], data[1], setting.pool, setting.quantizer, {}, {}};
  code.maps.resize(data[2]);
  const std::size_t map_bytes = code.maps.size() * sizeof(pyfic::Map);
  std::memcpy(code.maps.data(), data + kHeader, map_bytes);
  for (std::size_t i = kHeader + map_bytes; i < size; ++i) code.labels.push_back(data[i] - 1);
  try {
    pyfic::validate(code);
  } catch (const std::invalid_argument&) {
    return 0;
  }
  pyfic::fuzz::exercise(code);
  return 0;
}
