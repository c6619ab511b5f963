#include "engine/searches/sieve/describer.hpp"

namespace pyfic {
namespace {

constexpr std::size_t kSampledDomains = std::size_t{8} * kLeafLanes;

}  // namespace

Describer::Describer(const DomainPool& domains, Shape shape, Symmetries symmetries)
    : shape_(shape),
      symmetries_(symmetries),
      frequencies_(shape, std::max(shape.height, shape.width)),
      store_(shape),
      coefficients_(shape.area()) {
  const int stride = frequencies_.stride();
  for (int i = 1; i < shape.area(); ++i)
    order_.push_back(i / shape.width * stride + i % shape.width);
  const DomainGrid grid = domains.grid(shape);
  std::vector<float> energies(frequencies_.size());
  for (std::size_t sample = 0; sample < std::min(kSampledDomains, grid.size());) {
    BlockPointers blocks;
    for (const std::int16_t*& block : blocks) {
      // A large prime scatters the samples over the grid.
      const Candidate domain = grid.candidate(sample++ * std::uint64_t{2654435761} % grid.size());
      block = domains.block(domain.y, domain.x);
    }
    const Description& description = (*this)(blocks, domains.stride(), /*are_domains=*/true);
    for (int k = 0; k < dimensions(); ++k) {
      for (const float value : description.coefficients[k].lanes)
        energies[order_[k]] += value * value;
    }
  }
  std::ranges::stable_sort(order_, std::greater{}, [&](int index) { return energies[index]; });
}

const Description& Describer::operator()(const BlockPointers& blocks, std::ptrdiff_t stride,
                                         bool are_domains) {
  description_.coefficients = coefficients_.data();
  const Symmetries allowed = are_domains ? symmetries_ : Symmetries{};
  for (int first = 0; first < kLeafLanes; first += kPanelLanes) {
    const Panel& panel = store_.fill(first_lanes(kPanelLanes), [&](int lane) {
      return BlockView{blocks[first + lane], shape_.height, shape_.width, stride};
    });
    frequencies_.transform(panel, work_);
    const Selection selection{work_.data(), shape_.height, shape_.width, frequencies_.stride(),
                              allowed,      order_.data(), dimensions()};
    PYFIC_DISPATCH(describe_panel)(panel, selection, first, description_);
  }
  return description_;
}

// With u = 2^-24, a transform of length m errs by at most (m + 3) u sqrt(m) times its input's norm.
// That input is d plus what rounding left of its mean, whose norm is under 1.5 |d|.
// Normalizing may double the error, and a sum of n squares adds (n + 8) u.
float Describer::error() const {
  const auto transform = [](double length) { return (length + 3) * std::sqrt(length); };
  const auto pixels = static_cast<double>(shape_.area());
  return static_cast<float>(
      0x1p-24 * (2 * (transform(shape_.height) + transform(shape_.width)) * 1.5 + pixels + 8));
}

}  // namespace pyfic
