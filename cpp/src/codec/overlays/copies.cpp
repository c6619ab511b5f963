#include "codec/overlays/copies.hpp"

#include "codec/overlays/numbers.hpp"

namespace pyfic::codec {
namespace {

template <class Coder>
class CopySyntax {
 public:
  CopySyntax(Coder& coder, Copies& copies) : coder_(coder), copies_(copies) {}

  void run() {
    if (coder_.code_uniform(2, copies_.empty() ? 0 : 1) == 0) return;
    for (int row = 0; row < copies_.rows(); ++row) {
      for (int column = 0; column < copies_.columns(); ++column) code_cell(row, column);
    }
  }

 private:
  void code_cell(int row, int column) {
    const Offset given = copies_.at(row, column);
    const Offset left = copies_.at(row, column - 1);
    const Offset above = copies_.at(row - 1, column);
    int context = 0;
    for (const bool trait :
         {left.is_copy(), above.is_copy(), left == above, copies_.at(row - 1, column - 1) == above,
          copies_.at(row - 1, column + 1) == above})
      context = 2 * context + (trait ? 1 : 0);
    if (!coder_.code(is_copy_[context], given.is_copy())) return;
    const Offset offset =
        left.is_copy() && coder_.code(is_left_[context], given == left) ? left
        : above.is_copy() && above != left && coder_.code(is_above_[context], given == above)
            ? above
            : code_other(given);
    if (!copies_.allows(copies_.cell(row, column), offset))
      throw DecodeError("damaged: a copy points outside what has been decoded");
    recent_.use(offset);
    copies_.set(row, column, offset);
  }

  Offset code_other(Offset given) {
    const std::span<const Offset> recent = recent_.all();
    std::size_t rank = std::ranges::find(recent, given) - recent.begin();
    if (coder_.code(is_recent_, rank < recent.size())) {
      rank = ranks_.code(coder_, rank);
      return rank < recent.size() ? recent[rank] : Offset{};
    }
    const auto limited = [](std::int64_t value) {
      return static_cast<std::int16_t>(std::clamp<std::int64_t>(value, -4096, 4096));
    };
    const std::int16_t y = limited(-static_cast<std::int64_t>(rises_.code(coder_, -given.y)));
    return {y, limited(shifts_[y == 0 ? 0 : 1].code_signed(coder_, given.x))};
  }

  Coder& coder_;
  Copies& copies_;
  RecentOffsets recent_;
  std::array<BitModel, 32> is_copy_{};
  std::array<BitModel, 32> is_left_{};
  std::array<BitModel, 32> is_above_{};
  BitModel is_recent_;
  GammaModel ranks_;
  GammaModel rises_;
  std::array<GammaModel, 2> shifts_{};
};

}  // namespace

void RecentOffsets::use(Offset offset) {
  auto place = std::ranges::find(offsets_, offset);
  if (place == offsets_.end()) {
    if (offsets_.size() < kCapacity) offsets_.emplace_back();
    *(place = offsets_.end() - 1) = offset;
  }
  std::rotate(offsets_.begin(), place, place + 1);
}

void Copies::set(int row, int column, Offset offset) {
  offsets_.resize(static_cast<std::size_t>(rows()) * columns());
  offsets_[row * columns() + column] = offset;
}

void copy_cell(std::span<Plane> planes, const Rect& cell, Offset offset) {
  for (Plane& plane : planes) {
    for (int y = cell.y; y < cell.y + cell.height; ++y)
      std::copy_n(plane.row(y + offset.y) + cell.x + offset.x, cell.width, plane.row(y) + cell.x);
  }
}

void apply_copies(const Copies& copies, std::span<Plane> planes) {
  copies.for_each([&](const Rect& cell, Offset offset) { copy_cell(planes, cell, offset); });
}

void code_copies(RangeReader& coder, Copies& copies) { CopySyntax(coder, copies).run(); }
void code_copies(RangeWriter& coder, Copies& copies) { CopySyntax(coder, copies).run(); }

}  // namespace pyfic::codec
