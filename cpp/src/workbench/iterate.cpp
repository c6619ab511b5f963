#include "workbench/iterate.hpp"

#include "base/parallel.hpp"

namespace pyfic {

Iterate::Iterate(const FractalCode& code, int zoom, const Execution& execution)
    : height_(code.height * zoom),
      width_(code.width * zoom),
      removes_mean_(std::holds_alternative<ScaleMean>(code.quantizer)),
      batches_(plan_collage(code, zoom, execution)),
      samples_(static_cast<std::size_t>(height_) * width_, 128 * kGreyUnit),
      sums_(samples_.size()) {
  for (const MapBatch& batch : batches_) phases_ |= batch.phases;
}

void Iterate::start_from_half(const Iterate& half) {
  for (int y = 0; y < height_; ++y) {
    std::int32_t* row = samples().row(y);
    for (const std::int32_t mean : std::span(half.result().row(y / 2), width_ / 2)) {
      *row++ = mean;
      *row++ = mean;
    }
  }
}

std::int32_t Iterate::read(const Execution& execution) {
  const int band = std::max(1, (1 << 18) / width_);
  std::vector<std::int32_t> changes((height_ + band - 1) / band);
  parallel_in_batches(height_, band, execution,
                      [&](int y) { changes[y / band] = std::max(changes[y / band], sum_row(y)); });
  return std::ranges::max(changes);
}

std::int32_t Iterate::write(const Execution& execution) {
  std::vector<std::int32_t> changes(batches_.size());
  parallel_for(batches_.size(), execution, [&](std::size_t index, Worker&) {
    const MapBatch& batch = batches_[index];
    changes[index] =
        PYFIC_DISPATCH(apply_maps)(batch.maps.data(), batch.maps.size(), batch.runs.data(),
                                   removes_mean_, sums_.data(), samples_.data(), width_);
  });
  return std::ranges::max(changes);
}

std::int32_t Iterate::sum_row(int y) {
  std::int32_t change = 0;
  const std::int32_t* upper = result().row(y);
  const std::int32_t* lower = result().row((y + 1) % height_);
  for (const int parity : {0, 1}) {
    if ((phases_ >> (y % 2 * 2 + parity) & 1) == 0) continue;
    std::int32_t* sums = &sums_[y * width_ + parity * ((width_ + 1) / 2)];
    const int whole = (width_ - parity) / 2;
    change =
        std::max(change, PYFIC_DISPATCH(sum_quads)(upper + parity, lower + parity, whole, sums));
    const int last = width_ - 1;
    if (last % 2 != parity) continue;
    const std::int32_t wrapped = upper[last] + lower[last] + upper[0] + lower[0];
    change = std::max(change, std::abs(wrapped - sums[whole]));
    sums[whole] = wrapped;
  }
  return change;
}

std::optional<FractalCode> half_size(const FractalCode& code) {
  if (!code.labels.empty()) return std::nullopt;
  FractalCode half{code.height / 2, code.width / 2, code.pool, code.quantizer, code.maps, {}};
  for (Map& map : half.maps) {
    for (int* value : {&map.y, &map.x, &map.height, &map.width, &map.domain_y, &map.domain_x}) {
      if (*value % 2 != 0) return std::nullopt;
      *value /= 2;
    }
  }
  return half;
}

}  // namespace pyfic
