#pragma once

// Radix-2 stages on a few points that stay in registers. Each lane of a vector belongs to a
// transform of its own, so butterflies never shuffle.

#include "base/hints.hpp"

namespace pyfic {

/// `Lanes` gives Real, Vector, and a * b + c, c - a * b and a * b - c as fma, fnma and fms.
template <class Lanes>
struct Butterflies {
  using Real = typename Lanes::Real;
  using Vector = typename Lanes::Vector;
  using Index = std::ptrdiff_t;

  struct Complex {
    Vector re;
    Vector im;
  };

  static Complex root(const Real* table, Index index) {
    return {Vector(table[2 * index]), Vector(table[2 * index + 1])};
  }

  static Complex conjugate_times(const Complex& a, const Complex& b) {
    return {Lanes::fma(a.re, b.re, a.im * b.im), Lanes::fms(a.re, b.im, a.im * b.re)};
  }

  /// (a, b) becomes (a + w b, a - w b), or the same with i w if `is_turned`. The second is twice a
  /// less the first, which saves two operations.
  PYFIC_INLINE static void butterfly(Complex& a, Complex& b, const Complex& w,
                                     bool is_turned = false) {
    const Vector re = is_turned ? Lanes::fnma(w.re, b.im, Lanes::fnma(w.im, b.re, a.re))
                                : Lanes::fnma(w.im, b.im, Lanes::fma(w.re, b.re, a.re));
    const Vector im = is_turned ? Lanes::fma(w.re, b.re, Lanes::fnma(w.im, b.im, a.im))
                                : Lanes::fma(w.im, b.re, Lanes::fma(w.re, b.im, a.im));
    b = {Lanes::fms(Vector(2), a.re, re), Lanes::fms(Vector(2), a.im, im)};
    a = {re, im};
  }

  /// A butterfly with w = 1.
  PYFIC_INLINE static void plain_butterfly(Complex& a, Complex& b, bool is_turned) {
    const Complex sum =
        is_turned ? Complex{a.re - b.im, a.im + b.re} : Complex{a.re + b.re, a.im + b.im};
    b = is_turned ? Complex{a.re + b.im, a.im - b.re} : Complex{a.re - b.re, a.im - b.im};
    a = sum;
  }

  /// Forward stages. A block is a polynomial modulo x^n - w^2, and a stage splits it into its
  /// remainders modulo x^(n/2) - w and x^(n/2) + w, which are blocks 2 * block and 2 * block + 1.
  template <int kStages>
  static void split(Complex* points, const Real* reversed_roots, Index block) {
    constexpr int kHalf = 1 << (kStages - 1);
    const Complex w = root(reversed_roots, block);
    unroll<kHalf>([&](int i) { butterfly(points[i], points[i + kHalf], w); });
    if constexpr (kStages > 1) {
      split<kStages - 1>(points, reversed_roots, 2 * block);
      split<kStages - 1>(points + kHalf, reversed_roots, 2 * block + 1);
    }
  }

  /// Inverse stages, on point `index` of neighbouring transforms of `length`, which they join.
  template <int kStages, bool kIsFirst = false>
  static void merge(Complex* points, const Real* roots, Index length = 1, Index index = 0) {
    constexpr int kHalf = 1 << (kStages - 1);
    if constexpr (kStages > 1) {
      merge<kStages - 1, kIsFirst>(points, roots, length, index);
      merge<kStages - 1, kIsFirst>(points + kHalf, roots, length, index);
    }
    unroll<kHalf>([&](int i) {
      // The second half's roots are i times the first half's.
      const bool is_turned = kHalf > 1 && 2 * i >= kHalf;
      const int step = is_turned ? i - kHalf / 2 : i;
      if (kIsFirst && step == 0) {
        plain_butterfly(points[i], points[i + kHalf], is_turned);
      } else {
        butterfly(points[i], points[i + kHalf], root(roots, (kHalf + step) * length + index),
                  is_turned);
      }
    });
  }

  /// Between the transform Z of a real row read as complex numbers and twice the row's spectrum X:
  /// X(k) = Z(k) + conj Z(-k) + w (Z(k) - conj Z(-k)), with w = -i exp(-2 pi i k / length), and
  /// back with conj w. `a` is at k and `b` at -k.
  static void untangle(Complex& a, Complex& b, const Complex& w) {
    const Complex even{a.re + b.re, a.im - b.im};
    const Complex odd{a.re - b.re, a.im + b.im};
    const Vector re = Lanes::fnma(w.im, odd.im, Lanes::fma(w.re, odd.re, even.re));
    const Vector im = Lanes::fma(w.im, odd.re, Lanes::fma(w.re, odd.im, even.im));
    b = {Lanes::fms(Vector(2), even.re, re), Lanes::fnma(Vector(2), even.im, im)};
    a = {re, im};
  }
};

}  // namespace pyfic
