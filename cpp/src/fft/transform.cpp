#include "fft/transform.hpp"

#include "pyfic/execution.hpp"

namespace pyfic {
namespace {

/// `index` with its log2(count) bits reversed.
int reverse_bits(int index, int count) {
  int reversed = 0;
  for (; count > 1; count /= 2, index /= 2) reversed = 2 * reversed + index % 2;
  return reversed;
}

}  // namespace

Fft library_fft() { return instruction_set() == "sse2" ? Fft::kRadix2Pruned : Fft::kPocketfft; }

template <class Real>
Radix2Tables<Real>::Radix2Tables(int longest_side) : roots(2) {
  const auto append = [](std::vector<Real>& table, double re, double im) {
    table.push_back(static_cast<Real>(re));
    table.push_back(static_cast<Real>(im));
  };
  const int half = longest_side / 2;
  std::vector<double> sines(half + 1);
  for (int k = 0; k < half; ++k)
    sines[k] = std::sin(std::numbers::pi * std::min(k, half - k) / half);
  const auto cosine = [&](int k) {
    return 2 * k <= half ? sines[half / 2 - k] : -sines[k - half / 2];
  };
  for (int n = 1; n <= half; n *= 2) {
    for (int k = 0; k < half; k += half / n) append(roots, cosine(k), sines[k]);
  }
  for (int index = 0; index < half; ++index) {
    const int k = reverse_bits(index, half);
    append(reversed_roots, cosine(k), -sines[k]);
    append(untangling_roots, -sines[k], cosine(k));
  }
}

std::size_t radix2_work_size(Shape size, int block_rows, int lanes) {
  const std::size_t half = size.width / 2;
  const std::size_t line = std::max<std::size_t>(size.height, half) + lanes;
  const std::size_t live =
      std::bit_ceil(static_cast<std::size_t>(std::max({block_rows, lanes, 4})));
  return 2 * (line + (half / lanes + 1) * live + half) * lanes;
}

template <class Real>
Transform<Real>::Transform(Fft fft, Shape size)
    : fft_(fft),
      size_(size),
      lanes_(fft == Fft::kPocketfft ? 1 : vector_size() / static_cast<int>(sizeof(Real))),
      strip_size_(fft == Fft::kPocketfft ? size.width : (size.width + std::size_t{2}) * lanes_),
      tables_(fft == Fft::kPocketfft ? 0 : std::max(size.height, size.width)) {}

template <class Real>
void Transform<Real>::forward(View<const Real> block, Array& spectrum) {
  spectrum.resize(spectrum_size());
  run({block, nullptr, nullptr, spectrum.data()});
}

template <class Real>
void Transform<Real>::correlate(View<const Real> block, const Array& block_spectrum,
                                const Array& image_spectrum, Array& result, ResultSink* sink) {
  result.resize(places());
  run({block, block_spectrum.empty() ? nullptr : block_spectrum.data(), image_spectrum.data(),
       result.data(), sink});
}

template <class Real>
void Transform<Real>::correlate_into(View<const Real> block, const Array& block_spectrum,
                                     const Array& image_spectrum, View<Real> rows, bool adds) {
  strips_.resize(places());
  run({block, block_spectrum.empty() ? nullptr : block_spectrum.data(), image_spectrum.data(),
       strips_.data(), nullptr, nullptr, rows, static_cast<Real>(1 / gain()), adds});
}

template <class Real>
void Transform<Real>::run(Operands<Real> operands) {
  const bool is_pruned = fft_ == Fft::kRadix2Pruned;
  const std::size_t needed =
      fft_ == Fft::kPocketfft
          ? spectrum_size()
          : radix2_work_size(size_, is_pruned ? operands.block.height : size_.height, lanes_);
  if (work_.size() < needed) work_ = Array(needed);
  operands.work = work_.data();
  if (fft_ != Fft::kPocketfft)
    return PYFIC_DISPATCH(run_radix2<Real>)(tables_.plan(size_, is_pruned), operands);
  if constexpr (std::is_same_v<Real, double>)
    pocketfft_doubles(size_.height, size_.width, operands);
  if (operands.sink != nullptr) operands.sink->read(0, places());
}

template <class Real>
template <class Other>
auto Transform<Real>::turn(const Transform<Other>& source, const AlignedVector<Other>& spectrum,
                           int isometry) const -> Array {
  // The isometry acts on frequencies as it does on positions. Those beyond the half that is stored
  // are the conjugates of their negatives.
  const std::vector<std::size_t> rows = row_offsets();
  const std::vector<std::size_t> columns = column_offsets();
  const std::vector<std::size_t> source_rows = source.row_offsets();
  const std::vector<std::size_t> source_columns = source.column_offsets();
  const auto negate_if = [](bool condition, int index, int side) {
    return condition && index > 0 ? side - index : index;
  };
  const auto [height, width] = source.size_;
  const bool transposes = (isometry & 4) != 0;
  Array turned(spectrum_size());
  for (int y = 0; y < size_.height; ++y) {
    for (int x = 0; x <= size_.width / 2; ++x) {
      const int row = negate_if((isometry & 2) != 0, transposes ? x : y, height);
      const int column = negate_if((isometry & 1) != 0, transposes ? y : x, width);
      const bool mirrored = column > width / 2;
      const Other* from = &spectrum[source_rows[negate_if(mirrored, row, height)] +
                                    source_columns[negate_if(mirrored, column, width)]];
      Real* to = &turned[rows[y] + columns[x]];
      to[0] = static_cast<Real>(from[0]);
      to[lanes_] = static_cast<Real>(mirrored ? -from[source.lanes_] : from[source.lanes_]);
    }
  }
  return turned;
}

template <class Real>
double Transform<Real>::gain() const {
  return (fft_ == Fft::kPocketfft ? 1 : 4) * static_cast<double>(size_.area());
}

// With unit roundoff u, a butterfly's outputs are off by at most 6 u (|a| + |b|), the rounding of
// its root included. So each stage of a forward transform adds 12 u of the spectrum's norm, and by
// Cauchy-Schwarz and Parseval 12 u |block| |image| to any result. In the inverse a frequency
// reaches a result by two paths of unit gain, so each stage adds 12 u times the mean magnitude of
// the product, again at most |block| |image|. Two spare stages cover the inputs' rounding and the
// product. pocketfft's radices and chirps have larger constants, far below the 4096 times allowed.
template <class Real>
double Transform<Real>::relative_error() const {
  const double unit_roundoff = std::numeric_limits<Real>::epsilon() / 2;
  const double stages = std::log2(static_cast<double>(size_.area())) + 2;
  return (fft_ == Fft::kPocketfft ? 4096 : 1) * 36 * unit_roundoff * stages;
}

// Smooth images allow a second bound on each term of relative_error(). Let b be the block, of n
// samples, and I the image's spectrum over its area.
// - The values that lead to one frequency of b sum to at most |b|_1 <= sqrt(n) |b| in magnitude.
//   So a forward stage adds 12 u sqrt(n) |b| sum |I| to a result, and those that only copy add
//   nothing.
// - b sums to 0, so by Cauchy-Schwarz its spectrum at the angular frequency w is at most
//   sqrt(n) |b| min(1, |w| side / sqrt(12)). That bounds the product's mean magnitude in the
//   inverse.
// The spare stages also cover the rounding of I, and what rounding left of b's sum.
template <class Real>
double Transform<Real>::error_in_floats(const Array& spectrum, double norm, int side) const {
  const std::vector<std::size_t> rows = row_offsets();
  const std::vector<std::size_t> columns = column_offsets();
  const double radians = 2 * std::numbers::pi * side / std::sqrt(12.0);
  double sum = 0;
  double weighted_sum = 0;
  for (int y = 0; y < size_.height; ++y) {
    const double down = radians * std::min(y, size_.height - y) / size_.height;
    for (int x = 0; x <= size_.width / 2; ++x) {
      const Real* value = &spectrum[rows[y] + columns[x]];
      const double power = value[0] * value[0] + value[lanes_] * value[lanes_];
      const double across = radians * x / size_.width;
      const double squared_weight = down * down + across * across;
      const double magnitude = std::sqrt(power);
      sum += magnitude;
      weighted_sum += squared_weight < 1 ? magnitude * std::sqrt(squared_weight) : magnitude;
    }
  }
  // Half of the frequencies are stored, each as a half of I.
  const auto least = [&](double stored) { return std::min(norm, 4.0 * side * stored); };
  const double all_stages = std::log2(static_cast<double>(size_.area()));
  const double live_stages =
      fft_ == Fft::kRadix2Pruned ? 2.0 * std::bit_width(std::max(side, 8) - 1U) : all_stages;
  return 12 * 0x1p-24 *
         ((std::min(live_stages, all_stages) + 3) * least(sum) +
          (all_stages + 2) * least(weighted_sum));
}

template <class Real>
std::vector<std::size_t> Transform<Real>::row_offsets() const {
  std::vector<std::size_t> offsets(size_.height);
  for (int y = 0; y < size_.height; ++y) {
    offsets[y] = fft_ == Fft::kPocketfft ? std::size_t{2} * y * (size_.width / 2 + 1)
                                         : std::size_t{2} * lanes_ * reverse_bits(y, size_.height);
  }
  return offsets;
}

template <class Real>
std::vector<std::size_t> Transform<Real>::column_offsets() const {
  const int half = size_.width / 2;
  std::vector<std::size_t> offsets(half + 1);
  for (int x = 0; x <= half; ++x) {
    const std::size_t slot = x == half ? half : reverse_bits(x, half);
    offsets[x] = fft_ == Fft::kPocketfft
                     ? std::size_t{2} * x
                     : slot / lanes_ * 2 * lanes_ * size_.height + slot % lanes_;
  }
  return offsets;
}

template <class Real>
std::size_t Transform<Real>::spectrum_size() const {
  return std::size_t{2} * size_.height * (size_.width / 2 + lanes_);
}

template struct Radix2Tables<float>;
template struct Radix2Tables<double>;
template class Transform<float>;
template class Transform<double>;

template AlignedVector<float> Transform<float>::turn(const Transform<double>&,
                                                     const AlignedVector<double>&, int) const;
template AlignedVector<double> Transform<double>::turn(const Transform<double>&,
                                                       const AlignedVector<double>&, int) const;

}  // namespace pyfic
