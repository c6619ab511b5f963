#include "codec/overlays/choose_copies.hpp"

#include "base/resample.hpp"
#include "codec/syntax/contexts.hpp"
#include "codec/syntax/shades.hpp"

namespace pyfic::codec {
namespace {

// Rough prices in bits, which no script fits. In order: the mean and the flag that a copy saves
// amid other copies; what the next cell saves by sharing its offset; and the cost of a recent
// offset and of a new one, before the bits that grow with their size.
constexpr float kAmidBits = 3;
constexpr float kSharedBits = 5;
constexpr float kRecentBits = 6;
constexpr float kNewBits = 9;

using CellValues = std::array<float, std::size_t{kCopySide} * kCopySide>;

/// Whether all the rows are alike, or all the columns.
bool is_striped(const CellValues& values) {
  bool rows_alike = true;
  bool columns_alike = true;
  for (int i = 0; i < kCopySide * kCopySide; ++i) {
    rows_alike = rows_alike && values[i] == values[i % kCopySide];
    columns_alike = columns_alike && values[i] == values[i - i % kCopySide];
  }
  return rows_alike || columns_alike;
}

/// Roughly the bits of a tree for one cell of a plane, from its Haar transform.
float tree_bits(const Plane& plane, const Rect& cell, float lambda) {
  constexpr float kLeastBits = 4.5F;
  CellValues values{};
  for (int i = 0; i < kCopySide * kCopySide; ++i) {
    const int y = std::min(i / kCopySide, cell.height - 1);
    values[i] = plane.view(cell)(y, std::min(i % kCopySide, cell.width - 1));
  }
  // Long thin leaves code a straight line once for many cells.
  if (is_striped(values)) return 0;
  float bits = 0;
  float per_square = 1 / (4 * lambda);
  for (int side = kCopySide / 2; side > 0; side /= 2, per_square /= 4) {
    for (int i = 0; i < side * side; ++i) {
      const float* first = &values[i / side * 4 * side + i % side * 2];
      const auto [a, b, c, d] =
          std::array{first[0], first[1], first[side + side], first[side + side + 1]};
      for (const float difference : {a + b - c - d, a - b + c - d, a - b - c + d}) {
        const float energy = difference * difference * per_square;
        if (energy > kLeastBits)
          bits += kLeastBits + 0.55F * BitCounter::rough_log2(energy / kLeastBits);
      }
      values[i] = a + b + c + d;
    }
  }
  return bits;
}

class CopyChooser {
 public:
  CopyChooser(std::span<Plane> planes, const CoverageMask& coverage, std::span<const float> lambdas)
      : planes_(planes), coverage_(coverage), copies_({planes[0].height(), planes[0].width()}) {
    bits_.reserve(static_cast<std::size_t>(copies_.rows()) * copies_.columns());
    for (int row = 0; row < copies_.rows(); ++row) {
      for (int column = 0; column < copies_.columns(); ++column) {
        float bits = 0;
        for (std::size_t plane = 0; plane < planes.size(); ++plane)
          bits += tree_bits(planes[plane], copies_.cell(row, column), lambdas[plane]);
        bits_.push_back(bits);
      }
    }
  }

  Copies run(const CopySources& sources) && {
    for (int row = 0; row < copies_.rows(); ++row) {
      for (int column = 0; column < copies_.columns(); ++column)
        choose(row, column, sources[row * copies_.columns() + column]);
    }
    return std::move(copies_);
  }

 private:
  /// Whether a cell equals its source exactly. No tolerance is safe: in text, a comma's tail or
  /// what tells 6 from 8 may be as faint as noise.
  [[nodiscard]] bool repeats(const Rect& cell, Offset offset) const {
    for (const Plane& plane : planes_) {
      const bool is_alpha = !coverage_.empty() && &plane == &planes_.back();
      for (int y = cell.y; y < cell.y + cell.height; ++y) {
        const Sample* own = plane.row(y);
        const Sample* source = plane.row(y + offset.y);
        for (int x = cell.x; x < cell.x + cell.width; ++x) {
          // The alpha plane holds only filling where the coverage says all.
          if (own[x] != source[x + offset.x] &&
              (!is_alpha || coverage_.row(y)[x] == Coverage::kPartial))
            return false;
        }
      }
    }
    return true;
  }

  /// The bits that a copy saves before its address is paid for; 0 if there can be no such copy.
  [[nodiscard]] float saving(int row, int column, Offset offset, float bonus = 0) const {
    if (row >= copies_.rows() || column >= copies_.columns()) return 0;
    const Rect cell = copies_.cell(row, column);
    return copies_.allows(cell, offset) && repeats(cell, offset)
               ? bits_[row * copies_.columns() + column] + bonus
               : 0;
  }

  void choose(int row, int column, std::span<const Offset> sources) {
    const Offset left = copies_.at(row, column - 1);
    const Offset above = copies_.at(row - 1, column);
    const float bonus = left.is_copy() && above.is_copy() ? kAmidBits : 0;
    Offset best;
    float most = 0;
    const auto consider = [&](Offset offset, float address_bits) {
      if (!offset.is_copy()) return;
      const float saved = saving(row, column, offset, bonus);
      if (saved <= 0) return;
      float profit = saved - address_bits;
      // The next cells can share the address.
      for (const float next : {saving(row, column + 1, offset), saving(row + 1, column, offset)})
        profit += std::min({next, saved, kSharedBits});
      if (profit <= most) return;
      most = profit;
      best = offset;
    };
    consider(left, left == above ? 0.5F : 1.5F);
    if (above != left) consider(above, 2);
    const auto length = [](int value) {
      return static_cast<float>(std::bit_width(1U * std::abs(value)));
    };
    if (bits_[row * copies_.columns() + column] > kRecentBits) {
      for (int rank = 0; const Offset offset : recent_.all())
        consider(offset, kRecentBits + length(rank++));
      for (const Offset offset : sources)
        consider(offset, kNewBits + length(offset.y) + length(offset.x));
    }
    if (!best.is_copy()) return;
    copies_.set(row, column, best);
    recent_.use(best);
    copy_cell(planes_, copies_.cell(row, column), best);
  }

  std::span<Plane> planes_;
  const CoverageMask& coverage_;
  Copies copies_;
  std::vector<float> bits_;
  RecentOffsets recent_;
};

/// Copies look crisp, since their sources are coded finely, so a mark lost beside them would read
/// as a real change and not as blur. A cell therefore counts once more for each copy that touches
/// it.
float least_uses(const Copies& copies, int row, int column) {
  float uses = 1;
  for (int y = row - 1; y <= std::min(row + 1, copies.rows() - 1); ++y) {
    for (int x = column - 1; x <= column + 1; ++x)
      if (copies.at(y, x).is_copy()) ++uses;
  }
  return uses;
}

}  // namespace

Copies choose_copies(std::span<Plane> planes, const CoverageMask& coverage,
                     std::span<const float> lambdas, const CopySources& sources) {
  return sources.empty() ? Copies({planes[0].height(), planes[0].width()})
                         : CopyChooser(planes, coverage, lambdas).run(sources);
}

std::vector<float> uses_of(const Copies& copies, const Pair& size) {
  const int columns = copies.columns();
  std::vector<float> uses(static_cast<std::size_t>(copies.rows()) * columns, 1);
  for (int index = static_cast<int>(uses.size()) - 1; index >= 0; --index) {
    const Offset offset = copies.at(index / columns, index % columns);
    if (!offset.is_copy()) continue;
    const Rect cell = copies.cell(index / columns, index % columns);
    const auto under = [](int start, int length, const auto& add) {
      for_each_overlap(start, start + length, kCopySide, add);
    };
    under(cell.y + offset.y, cell.height, [&](int row, double height) {
      under(cell.x + offset.x, cell.width, [&](int column, double width) {
        uses[row * columns + column] +=
            uses[index] * static_cast<float>(height * width) / (kCopySide * kCopySide);
      });
    });
  }
  const Shades shades(size);
  std::vector<float> sums(static_cast<std::size_t>(shades.rows()) * shades.columns());
  std::vector<float> counts(sums.size());
  for (int index = 0; index < std::ssize(uses); ++index) {
    if (copies.at(index / columns, index % columns).is_copy()) continue;
    const int cell = index / columns / 2 * shades.columns() + index % columns / 2;
    sums[cell] += std::max(uses[index], least_uses(copies, index / columns, index % columns));
    ++counts[cell];
  }
  for (std::size_t cell = 0; cell < sums.size(); ++cell)
    sums[cell] = counts[cell] > 0 ? sums[cell] / counts[cell] : 1;
  return sums;
}

}  // namespace pyfic::codec
