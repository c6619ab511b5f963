#include "engine/searches/sieve/describer.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/cosine.hpp"

namespace pyfic {
namespace {

constexpr std::size_t kSampledDomains = std::size_t{8} * kLeafLanes;

std::vector<float> cosine_matrix(int length) {
  std::vector<float> matrix;
  for (int frequency = 0; frequency < length; ++frequency) {
    for (int i = 0; i < length; ++i)
      matrix.push_back(static_cast<float>(cosine_basis(length, frequency, i)));
  }
  return matrix;
}

}  // namespace

Describer::Describer(const DomainPool& domains, Shape shape, bool folds_sign)
    : shape_(shape),
      folds_sign_(folds_sign),
      down_(cosine_matrix(shape.height)),
      across_(cosine_matrix(shape.width)),
      order_(shape.area() - 1),
      store_(shape),
      work_(3 * shape.area()) {
  std::iota(order_.begin(), order_.end(), 1);
  const Grid grid = domains.grid(shape);
  std::vector<float> energies(shape.area());
  for (std::size_t sample = 0; sample < std::min(kSampledDomains, grid.size());) {
    BlockPointers blocks;
    for (const std::int16_t*& block : blocks) {
      // A large prime scatters the samples over the grid.
      const Candidate domain = grid.candidate(sample++ * std::uint64_t{2654435761} % grid.size());
      block = domains.block(domain.y, domain.x);
    }
    const Description& description = (*this)(blocks, domains.stride());
    for (int k = 0; k < dimensions(); ++k) {
      for (const float value : description.coefficients[k].values) energies[k + 1] += value * value;
    }
  }
  std::ranges::stable_sort(order_, std::greater{}, [&](int index) { return energies[index]; });
}

const Description& Describer::operator()(const BlockPointers& blocks, std::ptrdiff_t stride) {
  description_.coefficients = &work_[2 * shape_.area()];
  const Basis basis{shape_.height,  shape_.width,  down_.data(),
                    across_.data(), order_.data(), folds_sign_};
  for (int first = 0; first < kLeafLanes; first += kPanelLanes) {
    const Panel& panel = store_.fill(first_lanes(kPanelLanes), [&](int lane) {
      return Block{blocks[first + lane], shape_.height, shape_.width, stride};
    });
    PYFIC_DISPATCH(unpack_panel)(panel, first, work_.data());
  }
  PYFIC_DISPATCH(describe_blocks)(basis, work_.data(), description_);
  return description_;
}

// With u = 2^-24, a transform of length m errs by at most (m + 3) u sqrt(m) times its input's norm.
// That input is d plus what rounding left of its mean, whose norm is under 1.5 |d|.
// Normalizing may double the error, and the norm's own sum over n pixels adds (n + 8) u.
float Describer::error() const {
  const auto transform = [](double length) { return (length + 3) * std::sqrt(length); };
  const auto pixels = static_cast<double>(shape_.area());
  return static_cast<float>(
      0x1p-24 * (2 * (transform(shape_.height) + transform(shape_.width)) * 1.5 + pixels + 8));
}

}  // namespace pyfic
