#pragma once

#include <cstddef>
#include <cstdint>

namespace pyfic {

/// The longest side of a picture, before or after scaling.
inline constexpr int kMaxSide = 1 << 24;

/// A plane of samples that someone else owns. `stride` counts samples, not bytes.
template <class Sample>
struct View {
  Sample* data = nullptr;
  int height = 0;
  int width = 0;
  std::ptrdiff_t stride = 0;

  [[nodiscard]] Sample* row(int y) const { return data + y * stride; }
  [[nodiscard]] Sample& operator()(int y, int x) const { return row(y)[x]; }
};

using GrayView = View<const std::uint8_t>;

struct Rect {
  int y = 0;
  int x = 0;
  int height = 0;
  int width = 0;
};

}  // namespace pyfic
