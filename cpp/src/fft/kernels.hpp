#pragma once

#include "base/dispatch.hpp"
#include "pyfic/image.hpp"

namespace pyfic {

/// Sides are powers of two, at least 32. The tables hold complex numbers as (re, im).
template <class Real>
struct Radix2Plan {
  int rows;
  int columns;
  bool is_pruned;
  /// Entry n + k is exp(i pi k / n), for each power of two n and k below it.
  const Real* roots;
  /// Entry k is exp(-i pi f), where f is k's bits reversed behind the binary point.
  const Real* reversed_roots;
  /// i times the conjugates of those.
  const Real* untangling_roots;
};

/// Takes the results of a correlation a piece at a time, while the cache holds them.
class ResultSink {
 public:
  virtual ~ResultSink() = default;
  /// Only the gaps between strips are left out.
  virtual void read(std::size_t first, std::size_t count) = 0;
};

/// A forward transform if `image_spectrum` is null. Otherwise the correlation with it of `block`,
/// or of `block_spectrum` if that is not null. Arrays other than `block` start on a cache line.
template <class Real>
struct Operands {
  View<const Real> block;
  const Real* block_spectrum;
  const Real* image_spectrum;
  Real* result;
  /// May be null.
  ResultSink* sink = nullptr;
  Real* work = nullptr;
  /// If there are any, a radix-2 correlation makes only these rows, and sets them or adds to them
  /// `row_gain` times its results. They start on cache lines, and are written in whole squares of
  /// 16 by 16.
  View<Real> rows = {};
  Real row_gain = 1;
  bool adds_to_rows = false;
};

PYFIC_KERNEL(int vector_bytes())
PYFIC_KERNEL(template <class Real>
             void run_radix2(const Radix2Plan<Real>& plan, const Operands<Real>& operands))

/// On x86-64 this needs AVX2; see library_fft().
void pocketfft_doubles(int rows, int columns, const Operands<double>& operands);

}  // namespace pyfic
