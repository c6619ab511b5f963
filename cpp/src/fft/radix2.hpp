#pragma once

// A two-dimensional radix-2 FFT of real input, written once for any vector of numbers.
//
// Each lane runs its own one-dimensional transform, so butterflies never shuffle. Rows come first,
// a strip of `lanes` rows at a time, each as a complex transform of half its length; the strips are
// then transposed, and the columns follow. Spectra stay in bit-reversed order, which the inverse
// takes as it is. Two stages share each trip through memory.

#include <cstddef>

#include "base/unroll.hpp"
#include "fft/kernels.hpp"

namespace pyfic {

/// `Lanes` gives Real, Vector, kCount, transpose(Vector*), and the three operations a * b + c,
/// c - a * b and a * b - c as fma, fnma and fms.
template <class Lanes>
class Radix2 {
 public:
  using Real = typename Lanes::Real;

  Radix2(const Radix2Plan<Real>& plan, Real* work)
      : plan_(plan),
        rows_(plan.rows),
        half_(plan.columns / 2),
        strips_(half_ / kLanes + 1),
        line_(as_complex(work)),
        block_rows_(line_ + (rows_ > half_ ? rows_ : half_) + kLanes) {}

  void forward(View<const Real> block, Real* spectrum) {
    const Index live = transform_rows(block);
    for (Index strip = 0; strip < strips_; ++strip) {
      spread(block_rows_ + strip * padded(live), live, as_complex(spectrum) + strip * rows_, 0,
             rows_);
    }
  }

  /// The inverse transform of conj(block's spectrum) * image_spectrum. If `block_spectrum` is null
  /// it is made from `block` piece by piece, each used while the cache still holds it.
  void correlate(View<const Real> block, const Real* block_spectrum, const Real* image_spectrum,
                 Real* result) {
    const Index live = block_spectrum == nullptr ? transform_rows(block) : 0;
    const Index piece = live > kPiece ? live : (rows_ < kPiece ? rows_ : kPiece);
    Complex* target = as_complex(result);
    for (Index strip = 0; strip < strips_; ++strip) {
      const Complex* left = live > 0 ? line_ : as_complex(block_spectrum) + strip * rows_;
      const Complex* right = as_complex(image_spectrum) + strip * rows_;
      for (Index first = 0; first < rows_; first += piece) {
        if (live > 0) spread(block_rows_ + strip * padded(live), live, line_, first, first + piece);
        multiply_and_merge(left + first, right + first, line_ + first, piece);
        merge(line_ + first, piece, 4, piece < kPiece ? 16 : kPiece);
      }
      merge(line_, rows_, piece < kPiece ? 16 : kPiece, rows_);
      for (Index y = 0; y < rows_; y += kLanes) {
        Complex* row_strip = target + y / kLanes * (half_ + 1) + strip * kLanes;
        strip + 1 < strips_ ? transpose<kLanes>(line_ + y, row_strip)
                            : transpose<1>(line_ + y, row_strip);
      }
    }
    for (Index y = 0; y < rows_; y += kLanes, target += half_ + 1) {
      untangle<false>(target);
      for (Index i = 0; i < half_; i += 4)
        merge_four(target[i], target[i + 1], target[i + 2], target[i + 3], target + i);
      merge(target, half_, 4, half_);
    }
  }

 private:
  using Index = std::ptrdiff_t;
  using Vector = typename Lanes::Vector;
  static constexpr Index kLanes = Lanes::kCount;
  /// This many points and their factors fit the first-level cache with room to spare.
  static constexpr Index kPiece = 64;

  struct Complex {
    Vector re;
    Vector im;
  };

  static Complex* as_complex(Real* values) { return reinterpret_cast<Complex*>(values); }
  static const Complex* as_complex(const Real* values) {
    return reinterpret_cast<const Complex*>(values);
  }
  static Complex broadcast(const Real* table, Index index) {
    return {Vector(table[2 * index]), Vector(table[2 * index + 1])};
  }
  static Index padded(Index rows) { return rows < kLanes ? kLanes : rows; }

  /// (a, b) becomes (a + w b, a - w b); the second is twice a less the first, which saves a
  /// product.
  PYFIC_INLINE static void butterfly(Complex& a, Complex& b, const Complex& w) {
    finish(a, b, Lanes::fnma(w.im, b.im, Lanes::fma(w.re, b.re, a.re)),
           Lanes::fma(w.im, b.re, Lanes::fma(w.re, b.im, a.im)));
  }
  /// The same with i w.
  PYFIC_INLINE static void turned_butterfly(Complex& a, Complex& b, const Complex& w) {
    finish(a, b, Lanes::fnma(w.re, b.im, Lanes::fnma(w.im, b.re, a.re)),
           Lanes::fma(w.re, b.re, Lanes::fnma(w.im, b.im, a.im)));
  }
  PYFIC_INLINE static void finish(Complex& a, Complex& b, Vector re, Vector im) {
    b = {Lanes::fms(Vector(2), a.re, re), Lanes::fms(Vector(2), a.im, im)};
    a = {re, im};
  }

  /// The length from which a transform of `length` points starts, if only `used` are not zero.
  [[nodiscard]] Index live_length(Index used, Index length) const {
    Index live = plan_.is_pruned ? 4 : length;
    while (live < used) live *= 2;
    return live;
  }

  /// Points first..last of the forward transform of `live` points followed by zeros. The transform
  /// reduces a polynomial modulo x^n - c for ever smaller n, which changes nothing until n is
  /// `live`: so those stages are skipped, and each block of that length starts from the input.
  void spread(const Complex* input, Index live, Complex* line, Index first, Index last) const {
    const bool has_odd_stage = (live & 0x5555555555555555) == 0;
    for (Index start = first; start < last; start += live) {
      if (has_odd_stage) {
        split_two(input, line + start, live / 2, start / live);
      } else {
        split_four(input, line + start, live / 4, start / live);
      }
    }
    for (Index length = live / (has_odd_stage ? 2 : 4); length >= 4; length /= 4) {
      for (Index block = first / length, start = first; start < last; ++block, start += length) {
        split_four(line + start, line + start, length / 4, block);
      }
    }
  }

  PYFIC_INLINE void split_two(const Complex* source, Complex* target, Index half,
                              Index block) const {
    const Complex w = broadcast(plan_.reversed_roots, block);
    for (Index i = 0; i < half; ++i) {
      Complex a = source[i];
      Complex b = source[i + half];
      butterfly(a, b, w);
      target[i] = a;
      target[i + half] = b;
    }
  }

  PYFIC_INLINE void split_four(const Complex* source, Complex* target, Index quarter,
                               Index block) const {
    const Complex outer = broadcast(plan_.reversed_roots, block);
    const Complex inner = broadcast(plan_.reversed_roots, 2 * block);
    for (Index i = 0; i < quarter; ++i) {
      Complex a = source[i];
      Complex b = source[i + quarter];
      Complex c = source[i + 2 * quarter];
      Complex d = source[i + 3 * quarter];
      butterfly(a, c, outer);
      butterfly(b, d, outer);
      butterfly(a, b, inner);
      turned_butterfly(c, d, inner);  // The root is -i inner, so the results change places.
      target[i] = a;
      target[i + quarter] = b;
      target[i + 2 * quarter] = d;
      target[i + 3 * quarter] = c;
    }
  }

  /// The first two stages of the inverse, whose roots are 1 and i.
  PYFIC_INLINE static void merge_four(Complex a, Complex b, Complex c, Complex d, Complex* target) {
    const Complex sum{a.re + b.re, a.im + b.im};
    const Complex gap{a.re - b.re, a.im - b.im};
    const Complex far_sum{c.re + d.re, c.im + d.im};
    const Complex far_gap{c.re - d.re, c.im - d.im};
    target[0] = {sum.re + far_sum.re, sum.im + far_sum.im};
    target[1] = {gap.re - far_gap.im, gap.im + far_gap.re};
    target[2] = {sum.re - far_sum.re, sum.im - far_sum.im};
    target[3] = {gap.re + far_gap.im, gap.im - far_gap.re};
  }

  static void multiply_and_merge(const Complex* left, const Complex* right, Complex* target,
                                 Index count) {
    const auto product = [&](Index i) -> Complex {
      const Complex a = left[i];
      const Complex b = right[i];
      return {Lanes::fma(a.re, b.re, a.im * b.im), Lanes::fms(a.re, b.im, a.im * b.re)};
    };
    for (Index i = 0; i < count; i += 4) {
      merge_four(product(i), product(i + 1), product(i + 2), product(i + 3), target + i);
    }
  }

  /// The stages of the inverse that join transforms of length `from` into ones of length `to`.
  void merge(Complex* line, Index count, Index from, Index to) const {
    const Real* roots = plan_.roots;
    for (; 4 * from <= to; from *= 4) {
      for (Index i = 0; i < from; ++i) {
        const Complex inner = broadcast(roots, from + i);
        const Complex outer = broadcast(roots, 2 * from + i);
        for (Index start = i; start < count; start += 4 * from) {
          Complex* points = line + start;
          Complex a = points[0];
          Complex b = points[from];
          Complex c = points[2 * from];
          Complex d = points[3 * from];
          butterfly(a, b, inner);
          butterfly(c, d, inner);
          butterfly(a, c, outer);
          turned_butterfly(b, d, outer);
          points[0] = a;
          points[from] = b;
          points[2 * from] = c;
          points[3 * from] = d;
        }
      }
    }
    for (Index i = 0; from < to && i < from; ++i) {
      butterfly(line[i], line[i + from], broadcast(roots, from + i));
    }
  }

  /// Between the transform Z of a real row read as complex numbers and twice the row's spectrum X:
  /// X(k) = Z(k) + conj Z(-k) - i w^k (Z(k) - conj Z(-k)), and back with the conjugate factor. In
  /// bit-reversed order k and -k mirror each other within an octave. The last point is Nyquist's.
  template <bool kIsForward>
  void untangle(Complex* line) const {
    const auto untangle_pair = [&](Index low, Index high) {
      const Complex root = broadcast(plan_.untangling_roots, low);
      const Complex a = line[low];
      const Complex b = line[high];
      const Complex even{a.re + b.re, a.im - b.im};
      const Complex odd{a.re - b.re, a.im + b.im};
      const Complex w = kIsForward ? Complex{root.re, -root.im} : root;
      const Vector re = Lanes::fnma(w.im, odd.im, Lanes::fma(w.re, odd.re, even.re));
      const Vector im = Lanes::fma(w.im, odd.re, Lanes::fma(w.re, odd.im, even.im));
      line[high] = {Lanes::fms(Vector(2), even.re, re), Lanes::fnma(Vector(2), even.im, im)};
      line[low] = {re, im};
    };
    if (kIsForward) line[half_] = line[0];
    untangle_pair(0, half_);
    for (Index octave = 1; octave < half_; octave *= 2) {
      for (Index low = octave, high = 2 * octave - 1; low <= high; ++low, --high)
        untangle_pair(low, high);
    }
  }

  /// Transposes the square of kLanes points at `source`, and keeps the first kKept.
  template <int kKept>
  PYFIC_INLINE static void transpose(const Complex* source, Complex* target) {
    for (const auto part : {&Complex::re, &Complex::im}) {
      Vector square[kLanes];
      unroll<kLanes>([&](int i) { square[i] = source[i].*part; });
      Lanes::transpose(square);
      unroll<kKept>([&](int i) { target[i].*part = square[i]; });
    }
  }

  /// Fills block_rows_, strip after strip of frequencies, and returns the live length of a column.
  /// When pruning, rows of zeros are not transformed.
  Index transform_rows(View<const Real> block) {
    const Index live_rows = live_length(block.height, rows_);
    const Index live = live_length((block.width + 1) / 2, half_);
    const Complex zero{Vector(0), Vector(0)};
    Complex* input = block_rows_ + strips_ * padded(live_rows);
    for (Index top = 0; top < live_rows; top += kLanes) {
      for (Index i = 0; i < live; ++i) input[i] = zero;
      for (Index i = 0; i < half_ + kLanes; ++i) line_[i] = zero;
      Real* samples = reinterpret_cast<Real*>(input);
      for (Index y = top; y < top + kLanes && y < block.height; ++y) {
        const Real* row = block.data + y * block.stride;
        for (Index x = 0; x < block.width; ++x) samples[x * kLanes + y - top] = row[x];
      }
      if (top < block.height || !plan_.is_pruned) {
        spread(input, live, line_, 0, half_);
        untangle<true>(line_);
      }
      for (Index strip = 0; strip < strips_; ++strip) {
        transpose<kLanes>(line_ + strip * kLanes, block_rows_ + strip * padded(live_rows) + top);
      }
    }
    return live_rows;
  }

  const Radix2Plan<Real>& plan_;
  Index rows_;
  Index half_;
  Index strips_;
  Complex* line_;
  Complex* block_rows_;
};

}  // namespace pyfic
