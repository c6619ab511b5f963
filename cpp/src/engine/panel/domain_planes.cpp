#include "engine/panel/domain_planes.hpp"

#include "engine/panel/panel.hpp"

namespace pyfic {
namespace {

int cell_length(int length, int side) { return side > 0 ? std::max(length / side, 1) : 1; }

}  // namespace

DomainPlanes::DomainPlanes(const DomainPool& domains, Shape domain, int side)
    : domains_(domains),
      cell_{cell_length(domain.height, side), cell_length(domain.width, side)},
      shape_{domain.height / cell_.height, domain.width / cell_.width},
      stride_(domains.stride()) {
  const int phases = domains.step() % 2 == 0 ? 1 : 4;
  for (int phase = 0; phase < phases; ++phase) first_[phase] = domains.block(phase / 2, phase % 2);
  if (cell_.area() == 1) return;
  const DomainGrid grid = domains.grid(domain);
  const Candidate last = grid.candidate(grid.size() - 1);
  const int rows = last.y / 2 + domain.height;
  const int columns = last.x / 2 + domain.width;
  const int run = (columns + cell_.width - 1) / cell_.width;
  for (int x = 0; x < columns; ++x) columns_.push_back(x % cell_.width * run + x / cell_.width);
  stride_ = std::ptrdiff_t{run} * cell_.width;
  filtered_.resize(phases * stride_ * rows + kPanelSlack);
  for (int phase = 0; phase < phases; ++phase) filter(phase, rows);
}

void DomainPlanes::filter(int phase, int rows) {
  const auto columns = static_cast<int>(columns_.size());
  const BlockView source{first_[phase], rows, columns, domains_.stride()};
  std::int16_t* plane = filtered_.data() + phase * stride_ * rows;
  first_[phase] = plane;
  const double weight = 1 / static_cast<double>(cell_.area());
  std::vector<std::int64_t> column_sums(columns + 1);
  for (int bottom = 0; bottom < rows; ++bottom) {
    for (int x = 0; x < columns; ++x) column_sums[x] += source(bottom, x);
    const int top = bottom + 1 - cell_.height;
    if (top < 0) continue;
    std::int64_t sum = 0;
    for (int x = 0; x < cell_.width; ++x) sum += column_sums[x];
    for (int x = 0; x + cell_.width <= columns; ++x) {
      plane[top * stride_ + columns_[x]] = rounded_mean(sum, weight);
      sum += column_sums[x + cell_.width] - column_sums[x];
    }
    for (int x = 0; x < columns; ++x) column_sums[x] -= source(top, x);
  }
}

}  // namespace pyfic
