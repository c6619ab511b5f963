#include "workbench/smoothing.hpp"

#include <algorithm>
#include <vector>

#include "base/isometry.hpp"
#include "base/parallel.hpp"
#include "workbench/collage.hpp"

namespace pyfic {
namespace {

/// What a step has beyond this is taken for an edge in the picture, and kept.
constexpr std::int64_t kLargestStep = kGreyWhite / 16;

/// `room` is the shorter of the two ranges' runs, in the code's pixels.
void smooth_step(std::int32_t* after, std::ptrdiff_t stride, int room, int zoom) {
  std::int32_t* before = after - stride;
  // Twice the step, less what the slopes on both sides explain.
  const std::int64_t excess =
      std::clamp(3 * std::int64_t{*after - *before} - (after[stride] - before[-stride]),
                 -2 * kLargestStep, 2 * kLargestStep);
  const std::int64_t reach = std::int64_t{std::clamp(room / 2, 1, 4)} * zoom;
  const int sixteenths = room < 4 ? 6 : room < 8 ? 11 : 13;
  for (std::int64_t i = 0; i < reach; ++i) {
    // The share falls with the square of the distance, from a half at the edge itself.
    const double nearness =
        static_cast<double>(2 * (reach - i) - 1) / static_cast<double>(2 * reach);
    const auto move = static_cast<std::int32_t>(static_cast<double>(excess * sixteenths) *
                                                (nearness * nearness) / 64);
    before[-i * stride] = std::clamp(before[-i * stride] + move, 0, kGreyWhite);
    after[i * stride] = std::clamp(after[i * stride] - move, 0, kGreyWhite);
  }
}

}  // namespace

void smooth_edges(const FractalCode& code, View<std::int32_t> samples, const Execution& execution) {
  const int zoom = samples.height / code.height;
  const std::vector<std::int32_t> owners = range_labels(code);
  for (const int isometry : {0, 4}) {
    const Turned<const std::int32_t> labels({owners.data(), code.height, code.width, code.width},
                                            isometry);
    const Turned lines(samples, isometry);
    const int length = isometry == 0 ? code.width : code.height;
    parallel_in_batches(
        isometry == 0 ? samples.height : samples.width, 64, execution, [&](std::size_t index) {
          const auto line = static_cast<int>(index);
          for (int start = 0, end = 0, last_run = 0; start < length;
               last_run = end - start, start = end) {
            while (end < length && labels(line / zoom, end) == labels(line / zoom, start)) ++end;
            if (const int room = std::min(last_run, end - start); room > 1)
              smooth_step(&lines(line, start * zoom), lines.across, room, zoom);
          }
        });
  }
}

}  // namespace pyfic
