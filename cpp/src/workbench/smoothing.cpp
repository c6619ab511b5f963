#include "workbench/smoothing.hpp"

#include "base/isometry.hpp"
#include "base/parallel.hpp"
#include "workbench/collage.hpp"

namespace pyfic {
namespace {

/// What a step has beyond this is taken for an edge in the picture, and kept.
constexpr std::int64_t kLargestStep = kGreyWhite / 16;

/// Twice the step before `after`, less what the slopes on both sides explain.
std::int64_t excess_at(const std::int32_t* after, std::ptrdiff_t stride) {
  return 3 * std::int64_t{*after - after[-stride]} - (after[stride] - after[-2 * stride]);
}

/// How far the samples beside an edge move towards each other.
struct Spread {
  /// `room` is the shorter of the two ranges' runs, in the code's pixels.
  Spread(int room, int zoom)
      : reach(std::int64_t{std::clamp(room / 2, 1, 4)} * zoom),
        sixteenths(room < 4   ? 6
                   : room < 8 ? 11
                              : 13) {}

  /// The move of the i-th sample from the edge. It falls with the square of the distance, from half
  /// of the step at the edge itself.
  [[nodiscard]] double move(std::int64_t excess, std::int64_t i) const {
    const double nearness =
        static_cast<double>(2 * (reach - i) - 1) / static_cast<double>(2 * reach);
    return static_cast<double>(excess * sixteenths) * (nearness * nearness) / 64;
  }

  std::int64_t reach;
  int sixteenths;
};

/// The last two runs of equal labels along a line.
struct Runs {
  /// Ends a run, and visits the edge at its start.
  template <class Visit>
  void end_at(int end, int line, int zoom, const Visit& visit) {
    const int room = std::min(last_length, end - start);
    for (int i = 0; i < zoom && room > 1; ++i)
      visit(line * zoom + i, start * zoom, Spread(room, zoom));
    last_length = end - start;
    start = end;
  }

  int start = 0;
  int last_length = 0;
};

/// Calls visit(line, place, spread) wherever two ranges meet in a row, or with the isometry 4 in a
/// column, in order along each line. `place` is the first sample after the edge.
template <class Visit>
void for_each_edge(View<const std::int32_t> labels, int zoom, int isometry,
                   const Execution& execution, const Visit& visit) {
  if (isometry == 0) {
    return parallel_in_batches(labels.height, 64, execution, [&](int y) {
      const std::int32_t* row = labels.row(y);
      Runs runs;
      for (int x = 1; x <= labels.width; ++x) {
        if (x == labels.width || row[x] != row[x - 1]) runs.end_at(x, y, zoom, visit);
      }
    });
  }
  // Many columns go down together, so that memory is read in rows.
  constexpr int kBand = 256;
  parallel_runs(labels.width, kBand, execution, [&](int left, int right, Worker&) {
    std::array<Runs, kBand> runs;
    for (int y = 1; y <= labels.height; ++y) {
      for (int x = left; x < right; ++x) {
        if (y == labels.height || labels(y, x) != labels(y - 1, x))
          runs[x - left].end_at(y, x, zoom, visit);
      }
    }
  });
}

}  // namespace

void smooth_edges(View<const std::int32_t> labels, View<std::int32_t> samples,
                  const Execution& execution) {
  for (const int isometry : {0, 4}) {
    const Turned lines(samples, isometry);
    const auto smooth = [&](int line, int place, const Spread& spread) {
      const std::ptrdiff_t stride = lines.across;
      std::int32_t* after = &lines(line, place);
      std::int32_t* before = after - stride;
      const std::int64_t excess =
          std::clamp(excess_at(after, stride), -2 * kLargestStep, 2 * kLargestStep);
      for (std::int64_t i = 0; i < spread.reach; ++i) {
        const auto move = static_cast<std::int32_t>(spread.move(excess, i));
        before[-i * stride] = std::clamp(before[-i * stride] + move, 0, kGreyWhite);
        after[i * stride] = std::clamp(after[i * stride] - move, 0, kGreyWhite);
      }
    };
    for_each_edge(labels, samples.height / labels.height, isometry, execution, smooth);
  }
}

void trace_back_smoothing(View<const std::int32_t> labels, View<const std::int32_t> unsmoothed,
                          View<float> lack, const Execution& execution) {
  for (const int isometry : {4, 0}) {
    const Turned samples(unsmoothed, isometry);
    const Turned lacks(lack, isometry);
    for_each_edge(labels, 1, isometry, execution, [&](int line, int place, const Spread& spread) {
      // At the limit, a small change of the samples does not change the moves.
      if (std::abs(excess_at(&samples(line, place), samples.across)) > 2 * kLargestStep) return;
      float pull = 0;
      for (int i = 0; i < spread.reach; ++i) {
        pull += static_cast<float>(spread.move(1, i)) *
                (lacks(line, place - 1 - i) - lacks(line, place + i));
      }
      lacks(line, place - 2) += pull;
      lacks(line, place - 1) -= 3 * pull;
      lacks(line, place) += 3 * pull;
      lacks(line, place + 1) -= pull;
    });
  }
}

}  // namespace pyfic
