#pragma once

#include <string>
#include <vector>

#include "engine/patches/methods.hpp"

namespace pyfic::samples {

/// A search between two pictures of three channels, and the methods that can serve it.
struct PatchCase {
  enum class Depth : std::uint8_t { kBytes, kShorts, kFloats };

  std::string name;
  Depth depth;
  PatchSearch search;
  bool is_masked;
  std::vector<patches::Algorithm> methods;
};

/// Cases that between them reach every kernel.
std::vector<PatchCase> patch_cases();

struct Neighbors {
  std::vector<float> distances;
  std::vector<Place> places;
};

Neighbors find_neighbors(const PatchCase& one, patches::Algorithm method, int threads);

}  // namespace pyfic::samples
