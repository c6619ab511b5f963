// Algorithm 1 of Hartenstein and Saupe: every product and every collage error, in plain loops.

#include "engine/searches/direct/products.hpp"

#include "engine/groups.hpp"
#include "engine/searches/table.hpp"

namespace pyfic {
namespace {

/// The most pixels whose <R, D> fits in 31 bits.
constexpr std::int64_t kMostPixelsForInt = (std::int64_t{1} << 31) / (255 * 1020);

/// Ranges of differing shapes share no preprocessing, so <D, 1> and <D, D> join the inner loop.
void consider_masked(Matcher& matcher, const Candidate& candidate, const DomainPool& domains) {
  const View<const std::int16_t> pixels = matcher.pixels(candidate.isometry);
  const View<const std::int16_t> mask = matcher.mask(candidate.isometry);
  const std::int16_t* row = domains.block(candidate.y, candidate.x);
  Moments moments;
  std::int64_t product = 0;
  for (int y = 0; y < pixels.height; ++y, row += domains.stride()) {
    for (int x = 0; x < pixels.width; ++x) {
      const int sample = row[x] * mask(y, x);
      moments.add(sample);
      product += sample * pixels(y, x);
    }
  }
  matcher.consider(candidate, moments, product);
}

/// `moments` is not read for a masked range.
template <class Sum>
void scan(Matcher& matcher, int isometry, const DomainPool& domains, const Moments* moments,
          Worker& worker) {
  const View<const std::int16_t> pixels = matcher.pixels(isometry);
  const DomainGrid grid = domains.grid(matcher.shape().turned(isometry));
  for (int row = 0; row < grid.rows; ++row) {
    for (int column = 0; column < grid.columns; ++column) {
      const Candidate candidate{isometry, row * grid.step, column * grid.step};
      if (matcher.is_masked()) {
        consider_masked(matcher, candidate, domains);
      } else {
        const std::int16_t* domain = domains.block(candidate.y, candidate.x);
        matcher.consider(
            candidate, *moments++,
            inner_product<Sum>(pixels.data, pixels.height, pixels.width, domain, domains.stride()));
      }
    }
    if (row % 16 == 15 || matcher.shape().area() > kMostPixelsForInt) worker.poll();
  }
}

/// The job's ranges are all masked, or all whole and of one shape.
void search_alike(Job& job, const Execution& execution) {
  const DomainPool& domains = job.domains();
  std::array<std::vector<Moments>, 2> moments;
  for (int isometry = 0; isometry < domains.isometries() && job.range(0).mask.empty();
       isometry += 4) {
    moments[isometry / 4] = domains.moments(job.shape().turned(isometry));
  }
  parallel_for(job.size(), execution, [&](std::size_t index, Worker& worker) {
    Matcher matcher = job.matcher(index);
    const auto run =
        matcher.shape().area() <= kMostPixelsForInt ? scan<std::int32_t> : scan<std::int64_t>;
    for (int isometry = 0; isometry < domains.isometries(); ++isometry) {
      run(matcher, isometry, domains, moments[isometry / 4].data(), worker);
    }
    job.finish(index, matcher);
  });
}

}  // namespace

void search_brute(Job& job, const Execution& execution) {
  run_in_groups(
      job, execution, [&](std::size_t index) { return kind_of(job, index); },
      [](Shape, Job& group, const Execution& stage) { search_alike(group, stage); });
}

}  // namespace pyfic
