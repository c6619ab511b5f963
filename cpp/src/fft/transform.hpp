#pragma once

#include "base/memory.hpp"
#include "base/rects.hpp"
#include "fft/kernels.hpp"

namespace pyfic {

enum class Fft { kPocketfft, kRadix2, kRadix2Pruned };

/// pocketfft is so slow to compile that it is built once, on x86-64 for AVX2. Older CPUs get
/// kRadix2Pruned in its place.
Fft library_fft();

/// The bytes in a vector of the kernels in use.
inline int vector_size() { return PYFIC_DISPATCH(vector_bytes)(); }

/// The least side of a radix-2 transform: a strip of the widest vectors, in complex numbers.
inline constexpr int kLeastRadix2Side = 32;

/// The tables of a Radix2Plan.
template <class Real>
struct Radix2Tables {
  explicit Radix2Tables(int longest_side);
  [[nodiscard]] Radix2Plan<Real> plan(Shape size, bool is_pruned) const {
    return {size.height,
            size.width,
            is_pruned,
            roots.data(),
            reversed_roots.data(),
            untangling_roots.data()};
  }

  std::vector<Real> roots;
  std::vector<Real> reversed_roots;
  std::vector<Real> untangling_roots;
};

/// The numbers of scratch space that a radix-2 transform of a block with `block_rows` rows needs.
std::size_t radix2_work_size(Shape size, int block_rows, int lanes);

/// Circular correlation of one size by FFT. It has scratch space, so each thread needs its own.
/// pocketfft works in doubles only.
template <class Real>
class Transform {
 public:
  using Array = AlignedVector<Real>;

  Transform(Fft fft, Shape size);

  [[nodiscard]] Shape size() const { return size_; }

  /// The spectrum of `block`, padded with zeros.
  void forward(View<const Real> block, Array& spectrum);

  /// The spectrum of the plane that `isometry` makes of the one that `spectrum` came from, where
  /// flipping means negating an index. `source` made `spectrum`, and its size turns into this one.
  template <class Other>
  [[nodiscard]] Array turn(const Transform<Other>& source, const AlignedVector<Other>& spectrum,
                           int isometry) const;

  /// Sets result[place(y, x)] to gain() times the sum of block(i, j) * image(y + i, x + j).
  /// `block_spectrum` may be empty; if it is not, `block` is not read.
  void correlate(View<const Real> block, const Array& block_spectrum, const Array& image_spectrum,
                 Array& result, ResultSink* sink = nullptr);

  /// Sets `rows`, or adds to them, the sums themselves, for a radix-2 transform. See Operands.
  void correlate_into(View<const Real> block, const Array& block_spectrum,
                      const Array& image_spectrum, View<Real> rows, bool adds);

  [[nodiscard]] double gain() const;

  /// Times the Euclidean norms of the block and of the image, this bounds each result's error.
  [[nodiscard]] double relative_error() const;

  /// Times the norm of a block that sums to 0 and fits a square of `side`, this bounds the error of
  /// a correlation in floats, if the image's spectrum was rounded from this transform's. The image
  /// has the norm `norm`, and was divided by gain() before it was transformed.
  [[nodiscard]] double error_in_floats(const Array& spectrum, double norm, int side) const;

  /// Results come in strips of lanes() rows, column after column, with gaps between strips.
  [[nodiscard]] int lanes() const { return lanes_; }
  [[nodiscard]] std::size_t strip_size() const { return strip_size_; }
  [[nodiscard]] std::size_t place(int y, int x) const {
    return y / lanes_ * strip_size_ + static_cast<std::size_t>(x) * lanes_ + y % lanes_;
  }
  /// A multiple of 64.
  [[nodiscard]] std::size_t places() const {
    return (size_.height / lanes_ * strip_size_ + 63) / 64 * 64;
  }

 private:
  template <class Other>
  friend class Transform;

  /// The real part of frequency (y, x), for x up to half the width, is at the sum of these.
  [[nodiscard]] std::vector<std::size_t> row_offsets() const;
  [[nodiscard]] std::vector<std::size_t> column_offsets() const;
  [[nodiscard]] std::size_t spectrum_size() const;
  void run(Operands<Real> operands);

  Fft fft_;
  Shape size_;
  int lanes_;
  std::size_t strip_size_;
  Radix2Tables<Real> tables_;
  Array work_;
  Array strips_;
};

}  // namespace pyfic
