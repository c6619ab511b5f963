#include "engine/panel/scanner.hpp"

namespace pyfic {
namespace {

constexpr std::int64_t kProductsBetweenPolls = 1 << 21;

}  // namespace

void Scanner::resize(int probes) {
  samples_.assign(probes * stride() * planes_.shape().height + kPanelSlack, 0);
  probes_.resize(probes);
  variations_.resize(probes);
  cutoffs_.resize(probes);
  make_room(probes);
}

void Scanner::make_room(std::size_t comparisons) {
  kept_.resize(comparisons);
  values_.resize(comparisons);
  likeliest_.resize(comparisons);
}

View<std::int16_t> Scanner::samples_of(int probe) {
  const Shape shape = planes_.shape();
  return {&samples_[probe * stride() * shape.height], shape.height, shape.width, stride()};
}

void Scanner::load(const RangeBatch& batch) {
  batch_ = batch;
  resize(batch.probes());
  for (int probe = 0; probe < size(); ++probe) {
    const Screen& screen = batch.screen_of(probe);
    filter(screen.matcher().pixels(batch.candidate(probe, {}).isometry), samples_of(probe));
    centre(probe);
    if (planes_.is_whole()) {
      probes_[probe].cutoff = &screen.cutoff;
      continue;
    }
    cutoffs_[probe] = screen.cutoff;
    cutoffs_[probe].offset_step = 0;
    cutoffs_[probe].gain_of_zero = 0;
    cutoffs_[probe].norm = static_cast<float>(std::sqrt(variations_[probe]));
  }
  for (int range = 0; range < std::ssize(batch.screens); ++range) follow(range);
}

void Scanner::load(std::span<const Corner> domains) {
  batch_ = {};
  resize(static_cast<int>(domains.size()));
  for (int probe = 0; probe < size(); ++probe) {
    const BlockView block = planes_.block(domains[probe]);
    for (int y = 0; y < block.height; ++y)
      std::copy_n(block.row(y), block.width, samples_of(probe).row(y));
    centre(probe);
  }
}

void Scanner::filter(BlockView pixels, View<std::int16_t> cells) {
  if (planes_.is_whole()) {
    const int rows = cells.stride == pixels.stride ? 1 : cells.height;
    const std::int64_t length = planes_.shape().area() / rows;
    for (int y = 0; y < rows; ++y) {
      std::transform(pixels.row(y), pixels.row(y) + length, cells.row(y),
                     [](int pixel) { return static_cast<std::int16_t>(4 * pixel); });
    }
    return;
  }
  const Shape cell = planes_.cell();
  const double weight = 4 / static_cast<double>(cell.area());
  for (int y = 0; y < cells.height; ++y) {
    column_sums_.assign(pixels.row(y * cell.height), pixels.row(y * cell.height) + pixels.width);
    int* sums = column_sums_.data();
    for (int i = 1; i < cell.height; ++i)
      std::transform(sums, sums + pixels.width, pixels.row(y * cell.height + i), sums, std::plus{});
    for (int x = 0; x < cells.width; ++x, sums += cell.width)
      cells(y, x) = rounded_mean(std::accumulate(sums, sums + cell.width, 0), weight);
  }
}

void Scanner::centre(int probe) {
  const View<std::int16_t> block = samples_of(probe);
  const std::span all(block.data, block.height * block.stride);
  const std::int64_t area = planes_.shape().area();
  const Moments moments = moments_of(all);
  const std::int16_t mean = rounded_mean(moments.sum, 1 / static_cast<double>(area));
  for (std::int16_t& sample : all) sample = static_cast<std::int16_t>(sample - mean);
  for (int y = 0; block.width < block.stride && y < block.height; ++y)
    block.row(y)[block.width] = 0;
  probes_[probe] = {block.data, &cutoffs_[probe], static_cast<float>(moments.sum - area * mean), 0};
  variations_[probe] = spread(area, moments) / static_cast<double>(16 * area);
}

// Means are rounded by up to an eighth of a grey level, which moves r - s d by (1 + |s|)
// sqrt(cells) / 8 at most.
void Scanner::follow(int range) {
  const Screen& screen = batch_.screens[range];
  const int first = range * batch_.per_range();
  const std::span<Probe> probes(&probes_[first], batch_.per_range());
  if (!planes_.is_whole()) {
    const double scale = screen.cutoff.most_steps * screen.cutoff.scale_step;
    const double distance =
        std::sqrt(screen.matcher().limit() / static_cast<double>(planes_.cell().area())) +
        0.126 * (1 + scale) * std::sqrt(static_cast<double>(planes_.shape().area()));
    for (int probe = first; probe < first + batch_.per_range(); ++probe)
      set_cutoff(cutoffs_[probe], variations_[probe], distance * distance);
  }
  for (Probe& probe : probes) probe.needed_gain = probe.cutoff->needed_gain;
}

int Scanner::correlate(std::span<const Corner> panel, std::span<const Comparison> comparisons,
                       unsigned spared) {
  if (comparisons.empty()) return 0;
  if (comparisons.size() > kept_.size()) make_room(comparisons.size());
  work_since_poll_ += (std::ssize(comparisons) + 8) * (planes_.shape().area() + 16);
  if (work_since_poll_ > kProductsBetweenPolls && batch_.worker != nullptr) {
    work_since_poll_ = 0;
    batch_.worker->poll();
  }
  // With few probes, reading the domains is most of the cost, so lanes that none needs are skipped.
  unsigned wanted = comparisons.size() < 16 ? 0 : first_lanes(panel.size());
  for (std::size_t i = 0; comparisons.size() < 16 && i < comparisons.size(); ++i)
    wanted |= comparisons[i].lanes;
  if (wanted == 0) return 0;
  store_.fill(wanted, [&](int lane) { return planes_.block(panel[lane]); });
  return PYFIC_DISPATCH(sift_panel)(store_.panel, probes_.data(), comparisons.data(),
                                    static_cast<int>(comparisons.size()), spared, kept_.data(),
                                    values_.data());
}

std::span<const Comparison> Scanner::sift(std::span<const Corner> panel,
                                          std::span<const Comparison> comparisons) {
  return std::span(kept_).first(correlate(panel, comparisons, 0));
}

std::span<const int> Scanner::offer(std::span<const Corner> panel,
                                    std::span<const Comparison> comparisons) {
  raised_.clear();
  const int count = correlate(panel, comparisons, 0);
  if (count == 0) return {};
  const auto survivors = std::span(kept_).first(PYFIC_DISPATCH(weigh_panel)(
      store_.panel, probes_.data(), kept_.data(), count, values_.data(), likeliest_.data()));
  for (std::size_t i = 0; i < survivors.size(); ++i) {
    const int probe = survivors[i].probe;
    Screen& screen = batch_.screen_of(probe);
    const std::int64_t scored = screen.matcher().scored();
    bool is_raised = false;
    // The likeliest goes first, which spares most of the others.
    int lane = likeliest_[i];
    for (unsigned lanes = survivors[i].lanes; lanes != 0; lane = std::countr_zero(lanes)) {
      lanes ^= 1U << lane;
      if (values_[i].lanes[lane] < probes_[probe].cutoff->needed_gain) continue;
      is_raised |= screen.offer(batch_.candidate(probe, panel[lane]));
    }
    scored_ += screen.matcher().scored() - scored;
    if (!is_raised) continue;
    follow(batch_.range_of(probe));
    raised_.push_back(probe);
  }
  return raised_;
}

std::span<const PanelRow<float>> Scanner::cosines(std::span<const Corner> panel) {
  for (int probe = 0; probe < size(); ++probe)
    kept_[probe] = {static_cast<std::uint16_t>(probe), first_lanes(panel.size())};
  correlate(panel, kept_, ~0U);
  const auto inverse_root = [](float square) { return square > 0 ? 1 / std::sqrt(square) : 0; };
  PanelRow<float> inverses;
  for (int lane = 0; lane < kPanelLanes; ++lane)
    inverses.lanes[lane] = inverse_root(store_.panel.energies.lanes[lane] / (1 - kScreenSlack));
  for (int probe = 0; probe < size(); ++probe) {
    const float inverse = inverse_root(static_cast<float>(variations_[probe])) / 16;
    float* row = values_[probe].lanes;
    for (int lane = 0; lane < kPanelLanes; ++lane)
      row[lane] = std::min(std::abs(row[lane]) * inverses.lanes[lane] * inverse, 1.0F);
  }
  return values_;
}

void Scanner::report(Job& job) const {
  if (planes_.is_whole()) {
    job.count("candidates_scored", store_.panel.compared - scored_);
  } else {
    job.count("coarse_comparisons", store_.panel.compared);
  }
}

}  // namespace pyfic
