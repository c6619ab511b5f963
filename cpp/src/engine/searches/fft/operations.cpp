// Table 1 of Hartenstein and Saupe: the searches' own loops, run on numbers that count.

#include "base/require.hpp"
#include "engine/searches/direct/products.hpp"
#include "fft/radix2.hpp"
#include "fft/transform.hpp"
#include "pyfic/correlate.hpp"

namespace pyfic {
namespace {

thread_local std::int64_t operations = 0;

struct Counted {
  Counted() = default;
  explicit Counted(double number) : value(number) {}
  double value;
};

Counted counted(double value) {
  ++operations;
  return Counted(value);
}

Counted operator+(Counted a, Counted b) { return counted(a.value + b.value); }
Counted operator-(Counted a, Counted b) { return counted(a.value - b.value); }
Counted operator*(Counted a, Counted b) { return counted(a.value * b.value); }
Counted operator-(Counted a) { return Counted(-a.value); }

/// A fused multiply-add counts as two.
struct CountedLanes {
  using Real = double;
  using Vector = Counted;
  static constexpr int kCount = 1;
  static constexpr int kStages = 2;

  static Counted fma(Counted a, Counted b, Counted c) { return a * b + c; }
  static Counted fnma(Counted a, Counted b, Counted c) { return c - a * b; }
  static Counted fms(Counted a, Counted b, Counted c) { return a * b - c; }
  static void transpose(Counted*) {}
};

void count_brute(int plane_side, int range_side) {
  const std::ptrdiff_t stride = plane_side + range_side;
  const std::vector<Counted> plane(stride * stride, Counted(1));
  for (int y = 0; y < plane_side; ++y) {
    for (int x = 0; x < plane_side; ++x) {
      inner_product<Counted>(plane.data(), range_side, range_side, &plane[y * stride + x], stride);
    }
  }
}

void count_radix2(int plane_side, int range_side, bool is_pruned) {
  const Shape size{plane_side, plane_side};
  const Radix2Tables<double> tables(plane_side);
  const Radix2Plan<double> plan = tables.plan(size, is_pruned);
  const std::vector<double> ones(size.area() + std::int64_t{2} * plane_side, 1.0);
  std::vector<double> result(ones.size());
  std::vector<double> work(radix2_work_size(size, plane_side, 1));
  const View<const double> block{ones.data(), range_side, range_side, range_side};
  Radix2<CountedLanes>(plan, work.data()).correlate({block, nullptr, ones.data(), result.data()});
}

}  // namespace

std::int64_t count_operations(std::string_view method, int plane_side, int range_side) {
  require(plane_side >= kLeastRadix2Side && plane_side <= 1024 &&
              std::has_single_bit(static_cast<unsigned>(plane_side)),
          "plane_side must be a power of two from 32 to 1024");
  require(range_side >= 1 && range_side <= plane_side, "range_side must be from 1 to plane_side");
  operations = 0;
  if (method == "brute") {
    count_brute(plane_side, range_side);
  } else if (method == "radix2" || method == "radix2-pruned") {
    count_radix2(plane_side, range_side, method != "radix2");
  } else {
    throw std::invalid_argument("method must be brute, radix2 or radix2-pruned");
  }
  return operations;
}

}  // namespace pyfic
