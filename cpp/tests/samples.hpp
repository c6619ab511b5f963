#pragma once

// Pictures and codes for the tests and the fuzzers. They use integers only, so that they are the
// same on every machine.

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "pyfic/codec.hpp"
#include "pyfic/fractal_code.hpp"
#include "pyfic/search.hpp"

namespace pyfic::samples {

using Bytes = std::vector<std::uint8_t>;

/// A ramp, a disc, stripes, a flat patch and noise, in the layout's channels and depth.
Bytes picture(const Layout& layout);

struct Gray {
  Gray(int rows, int columns) : height(rows), width(columns), pixels(picture({rows, columns})) {}
  [[nodiscard]] GrayView view() const { return {pixels.data(), height, width, width}; }

  int height;
  int width;
  Bytes pixels;
};

/// Pools that between them have every option, each with a quantizer.
struct Setting {
  Pool pool;
  Quantizer quantizer;
};
std::vector<Setting> settings();

/// Concentric square rings, with the outermost and the innermost as one region.
std::vector<std::int32_t> rings(int height, int width);

FractalCode fit_squares(const Gray& image, int size, const Setting& setting,
                        std::string_view search = "exact", int threads = 1);
FractalCode fit_regions(const Gray& image, const std::vector<std::int32_t>& labels,
                        const Setting& setting, std::string_view search = "exact", int threads = 1);

/// One small code for each setting and each way of storing a partition.
std::vector<FractalCode> codes();

Bytes render(const FractalCode& code, int height, int width, int threads = 1);

/// Layouts and options that between them reach every part of the codec.
struct Encoding {
  Layout layout;
  EncodeOptions options;
  enum class Kind : std::uint8_t {
    kPlain,
    kRepeating,
    kFewColours,
    kWithOutliers
  } kind = Kind::kPlain;

  [[nodiscard]] Bytes picture() const;
};
std::vector<Encoding> encodings();

/// The region's samples, in a buffer of exactly their size.
Bytes decode(std::span<const std::uint8_t> stream, int height, int width, const Rect& region,
             int threads = 1);

/// The maps of one plane of a codec stream.
FractalCode plane_code(std::span<const std::uint8_t> stream, int plane);

template <class T>
Bytes bytes_of(const std::vector<T>& values) {
  const auto* first = reinterpret_cast<const std::uint8_t*>(values.data());
  return {first, first + values.size() * sizeof(T)};
}

/// Whether two codes agree in all that a stream holds of their maps and labels.
bool same_maps(const FractalCode& a, const FractalCode& b);

}  // namespace pyfic::samples
