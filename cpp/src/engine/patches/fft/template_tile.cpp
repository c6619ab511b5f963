#include "engine/patches/fft/template_tile.hpp"

#include <set>

namespace pyfic::patches {
namespace {

constexpr double kFaintTemplate = 3;

/// A lower bound on the energy of any choice of the samples that is not flat: half the square of
/// the least gap between two of their values. It is worth finding only where those are few.
double least_energy(const Cutout<double>& cutout, bool are_integers) {
  constexpr std::size_t kMostValues = 1024;
  if (are_integers) return 0.5;
  const double* samples = cutout.at(0, cutout.rect().y, cutout.rect().x);
  std::set<double> values{samples[0]};
  for (std::ptrdiff_t i = 1; i < cutout.planes() * cutout.plane_size(); ++i) {
    if (samples[i] != samples[i - 1]) values.insert(samples[i]);
    if (values.size() > kMostValues) return kLeastDouble;
  }
  double gap = kInfinity;
  for (auto value = values.begin(); std::next(value) != values.end(); ++value)
    gap = std::min(gap, *std::next(value) - *value);
  return std::max(gap * gap / 2, kLeastDouble);
}

}  // namespace

Template::Template(const Pixels& pattern, double gain, std::span<const std::uint8_t> mask,
                   const TemplateOptions& options)
    : samples(pattern, gain),
      patch(Metric::kNcc, shape_of(pattern), pattern.channels, !options.has_colours) {
  const std::ptrdiff_t flags = options.has_colours ? 1 : pattern.channels;
  if (!mask.empty())
    patch.set_mask(mask.data(), {options.has_colours ? 0 : 1, pattern.width * flags, flags});
  patch.load(samples, {});
  // The factor keeps a share such as 0.3 of 10 at 3.
  least_overlap = std::ceil(options.min_overlap * patch.view().count * (1 - 0x1p-50));
  if (!options.image_mask.empty())
    faintest_energy = least_energy(samples, false) * std::pow(patch.inverse_length(), 2);
}

void TemplateTile::begin(const Rect& corners, int first, int last) {
  corners_ = corners;
  channel_ = first - 1;
  last_channel_ = last;
  is_focused_ = true;
}

void TemplateTile::score_next(View<double> scores, Worker& worker) {
  ++channel_;
  faintest_energy_.reset();
  Doubts doubts{{}, estimate_scores(scores, {}, worker)};
  if (doubts.energy == 0) return;
  for (int y = 0; y < scores.height; ++y) {
    for (int x = 0; x < scores.width; ++x) {
      if (scores(y, x) == kUnsureScore) doubts.corners.push_back({y, x});
      if (scores(y, x) != kFaintTemplate) continue;
      scores(y, x) = score_alone({y, x});
      worker.poll(share_of(y, scores.height));
    }
  }
  doubted_ = doubts.corners.size();
  settled_ = 0;
  settle(std::move(doubts), scores, worker);
}

double TemplateTile::faintest_energy() {
  if (!faintest_energy_) faintest_energy_ = least_energy(samples(), !has_floats(source_));
  return *faintest_energy_;
}

double TemplateTile::estimate_scores(View<double> scores, const Focus& focus, Worker& worker) {
  const bool focuses = !focus.levels.empty();
  if (std::exchange(is_focused_, focuses) || focuses) {
    const int planes = patch().view().planes + (focuses ? 0 : last_channel_ - channel_ - 1);
    load(corners_, channel_, planes, patch().view().planes_in_group > 1, focus);
  }
  first_ = channel_ - first_channel_;
  if (!mask_.empty()) return score_overlaps(scores, worker);
  const Correlations found = estimate(patch(), first_, worker);
  if (!PYFIC_DISPATCH(write_scores)(found, scores)) return 0;
  double most = 0;
  for (int y = 0; y < scores.height; ++y) {
    for (int x = 0; x < scores.width; ++x) {
      if (scores(y, x) != kUnsureScore) continue;
      const double energy = found.energies[y * found.stride + x] + found.energy_margin;
      if (energy < faintest_energy())
        scores(y, x) = 0;
      else
        most = std::max(most, energy);
    }
  }
  return most;
}

// Padfield, "Masked Object Registration in the Fourier Domain": the count, the template's sum and
// its sum of squares over each overlap are correlations with the image's mask.
double TemplateTile::score_overlaps(View<double> scores, Worker& worker) {
  const PatchView& view = patch().view();
  const Rect& rect = centred_.rect();
  const View<double> products = rows_of(products_);
  const View<double> energies = rows_of(energies_);
  const View<double> sums = rows_of(sums_);
  const View<double> overlaps = rows_of(overlaps_);
  const View<double> own_sums = rows_of(own_sums_);
  const View<double> own_energies = rows_of(own_energies_);
  multiply(patch(), first_, worker);
  double energy = 0;
  double peak = 0;
  for (int index = 0; index < view.planes; ++index) {
    energy += planes_[first_ + index].magnitudes.energy;
    peak = std::max(peak, planes_[first_ + index].magnitudes.peak);
    if (index == 0 || flags_per_pixel_ > 1) {
      work_.resize(std::max<std::size_t>(work_.size(), centred_.plane_size()));
      double* flag = work_.data();
      for (int y = rect.y; y < rect.y + rect.height; ++y) {
        for (int x = rect.x; x < rect.x + rect.width; ++x)
          *flag++ = counts(first_ + index, y, x) ? 1 : 0;
      }
      transform_.forward(view_of(work_, shape_of(rect)), flags_spectrum_);
    }
    const bool is_in_group = index % view.planes_in_group > 0;
    add_sums(patch(), index, first_ + index, true, index > 0);
    add_sums(patch(), index, first_ + index, false, is_in_group);
    if (index < view.planes_in_group)
      transform_.correlate_into(patch().weights(index), {}, flags_spectrum_, overlaps, is_in_group);
    const View<const double> block = block_of(patch(), index, 0);
    transform_.correlate_into(block, {}, flags_spectrum_, own_sums, is_in_group);
    for (double& sample : std::span(work_).first(shape_.area())) sample *= sample;
    transform_.correlate_into(block, {}, flags_spectrum_, own_energies, index > 0);
    worker.poll();
    for (int y = 0; y < scores.height && (index + 1) % view.planes_in_group == 0; ++y) {
      for (int x = 0; x < scores.width; ++x) {
        const double weight = 1 / std::max(overlaps(y, x) + 0x1p52 - 0x1p52, 1.0);
        products(y, x) -= sums(y, x) * own_sums(y, x) * weight;
        energies(y, x) -= sums(y, x) * sums(y, x) * weight;
        own_energies(y, x) -= own_sums(y, x) * own_sums(y, x) * weight;
      }
    }
  }

  // As in measure(). The template has length 1, so its mean over n samples is under n^-0.5.
  const double tolerance = view.planes * tolerance_of(view);
  const auto area = static_cast<double>(shape_.area());
  const double flags_length = std::sqrt(static_cast<double>(centred_.plane_size()));
  const double least_overlap = std::max(wanted_.least_overlap, 1.0);
  const double margin = tolerance * (energy + 4 * peak * std::sqrt(energy * area));
  const double own_margin = 3 * tolerance * flags_length;
  const double product_margin =
      tolerance * (std::sqrt(energy) * (2 + std::sqrt(area / least_overlap)) + peak * flags_length);
  double most = 0;
  for (int y = 0; y < scores.height; ++y) {
    for (int x = 0; x < scores.width; ++x) {
      const double own = own_energies(y, x);
      const double theirs = energies(y, x);
      const bool is_faint = theirs <= 3000 * margin;
      double& score = scores(y, x);
      if (overlaps(y, x) + 0.5 < least_overlap || own + own_margin < wanted_.faintest_energy ||
          (is_faint && theirs + margin < faintest_energy())) {
        score = 0;
      } else if (is_faint || own <= 3000 * own_margin ||
                 std::sqrt(own) * std::sqrt(theirs) <= 4000 * product_margin) {
        score = is_faint ? kUnsureScore : kFaintTemplate;
        most = std::max(most, is_faint ? theirs + margin : kLeastDouble);
      } else {
        score = std::clamp(products(y, x) / (std::sqrt(own) * std::sqrt(theirs)), -1.0, 1.0);
      }
    }
  }
  return most;
}

// The margins grow with the whole tile's energy, so a mark such as -9999 leaves the parts beside it
// in doubt. Those are faint, and so each lies near one level. Where many share a level, the tile is
// transformed again without the samples that are far from it.
void TemplateTile::settle(Doubts doubts, View<double> scores, Worker& worker) {
  // The transforms take about as long for each sample as scoring this many one by one, which is
  // much slower with an image's mask.
  const double samples_per_transform = mask_.empty() ? 40 : 6;
  const int planes = patch().view().planes;
  const double reach = std::sqrt(2 * doubts.energy);
  std::vector<double> levels(planes);
  std::vector<double> focused;
  for (std::span<Place> open = doubts.corners; !open.empty();) {
    const auto is_worth_a_transform = [&](std::size_t count) {
      return static_cast<double>(count) * static_cast<double>(shape_.area()) >
             samples_per_transform * static_cast<double>(transform_.size().area());
    };
    std::span<Place> near = open;
    if (is_worth_a_transform(open.size())) {
      const Place chosen = open[open.size() / 2];
      for (int plane = 0; plane < planes; ++plane) levels[plane] = first_sample(plane, chosen);
      near = std::ranges::partition(open, [&](Place corner) {
        for (int plane = 0; plane < planes; ++plane) {
          if (std::abs(first_sample(plane, corner) - levels[plane]) > 2 * reach) return true;
        }
        return false;
      });
    }
    open = open.first(open.size() - near.size());
    Doubts left{{near.begin(), near.end()}, doubts.energy};
    if (is_worth_a_transform(near.size())) {
      focused.resize(shape_of(scores).area());
      const auto again = view_of(focused, shape_of(scores));
      left.energy = estimate_scores(again, {levels, 4 * reach}, worker);
      settled_ += std::erase_if(left.corners, [&](Place at) {
        scores(at.y, at.x) =
            again(at.y, at.x) == kFaintTemplate ? score_alone(at) : again(at.y, at.x);
        return scores(at.y, at.x) != kUnsureScore;
      });
      worker.poll(share_of(settled_, doubted_));
    }
    if (left.energy < doubts.energy / 16) {
      settle(std::move(left), scores, worker);
      continue;
    }
    for (const Place at : left.corners) {
      scores(at.y, at.x) = score_alone(at);
      worker.poll(share_of(++settled_, doubted_));
    }
  }
}

/// A sample that counts, of the planes that share this one's mean. `corner` is within the tile.
double TemplateTile::first_sample(int plane, Place corner) {
  const PatchView& view = patch().view();
  const int first = plane - plane % view.planes_in_group;
  for (int index = first + view.origin_plane; index < first + view.planes_in_group; ++index) {
    const bool is_origin = index == first + view.origin_plane;
    for (int y = is_origin ? view.origin_y : 0; y < shape_.height; ++y) {
      for (int x = is_origin && y == view.origin_y ? view.origin_x : 0; x < shape_.width; ++x) {
        const Place at{corners_.y + corner.y + y, corners_.x + corner.x + x};
        if (patch().weights(index)(y, x) > 0 && counts(first_ + index, at.y, at.x))
          return *samples().at(first_ + index, at.y, at.x);
      }
    }
  }
  return 0;
}

double TemplateTile::score_alone(Place corner) {
  const Place at{corners_.y + corner.y, corners_.x + corner.x};
  if (!mask_.empty()) {
    const PatchView& view = patch().view();
    if (!overlapping_)
      overlapping_.emplace(Metric::kNcc, shape_, view.planes, view.planes_in_group > 1);
    std::vector<std::uint8_t> flags;
    for (int plane = 0; plane < view.planes; ++plane) {
      for (int y = 0; y < shape_.height; ++y) {
        for (int x = 0; x < shape_.width; ++x)
          flags.push_back(
              patch().weights(plane)(y, x) > 0 && counts(first_ + plane, at.y + y, at.x + x) ? 1
                                                                                             : 0);
      }
    }
    overlapping_->set_mask(flags.data(), {shape_.area(), shape_.width, 1});
    overlapping_->load(wanted_.samples, {});
  }
  return std::max(
      1 - (overlapping_ ? *overlapping_ : patch()).distance(samples(), at, {0, 0}, first_), -1.0);
}

}  // namespace pyfic::patches
