// Takes one plane through plans, drafts and searches.

#include "coder/plane_coder.hpp"
#include "coder/quadtree/feedback.hpp"
#include "coder/quadtree/growing_tree.hpp"
#include "coder/quadtree/map_planner.hpp"
#include "workbench/validate.hpp"

namespace pyfic::coder {
namespace {

/// A draft changes the domains a little, so a cheap one may now be the best.
constexpr NearSides kSidesAfterDraft{8, 0};

/// Equal tiles of at most about `reach` pixels a side, which cut no root.
Shape tile_within(Shape picture, int reach, int root_side) {
  // The pool's positions are even, so the tiles' corners must be.
  const int unit = std::lcm(root_side, 2);
  const auto side_of = [&](int whole) {
    const int count = (whole - 1) / reach + 1;
    return ((whole - 1) / count / unit + 1) * unit;
  };
  return {side_of(picture.height), side_of(picture.width)};
}

FarSearch far_search_of(Shape picture, const CoderOptions& options, const Effort& effort,
                        const Quadtree& sizes) {
  FarSearch how{options.search, picture, {}, effort.finds, effort.least_tiny_saving};
  // Filtered down to less than 4 x 4, a block has too little left to be found by.
  how.search.options.try_emplace("smallest_side", std::max(sizes.min_size, 4));
  how.pool = options.pool.value_or(Pool{2, false, effort.far_isometries});
  if (!options.pool) how.tile = tile_within(picture, effort.reach, sizes.max_size);
  return how;
}

/// The bits of a mean that did best on photographs at this lambda.
double ideal_mean_bits(double lambda, bool has_grid) {
  const double bits = 7.5 - std::log2(lambda) / 3.2;
  // Without the grid, the large squares need finer means too.
  return has_grid ? std::clamp(bits, 5.0, 8.0) : std::clamp(bits + 0.7, 6.0, 8.0);
}

class QuadtreeCoder : public PlaneCoder {
 public:
  QuadtreeCoder(GrayView plane, const CoderOptions& options, const Effort& effort,
                const Quadtree& sizes)
      : plane_(plane),
        options_(options),
        effort_(effort),
        far_search_(far_search_of(shape_of(plane), options, effort_, sizes)),
        setting_{shape_of(plane),
                 sizes.max_size,
                 sizes.min_size,
                 options.pool.value_or(own_pool()),
                 options.quantizer.value_or(ScaleMean{}),
                 false,
                 effort_.least_split_bits},
        draft_(std::in_place, plane, plane, setting_),
        tree_(setting_) {
    // The stream has the grid for free only if it has a radius.
    setting_.may_use_grid = !options.quantizer && setting_.pool.radius;
  }

  FractalCode code(std::optional<double> lambda, const Execution& execution) override {
    make_plan(*lambda, execution);
    return planned_code();
  }

  Outlook plan(double lambda, const Execution& execution) override {
    make_plan(lambda, execution);
    const double excess = prices_->excess_bits();
    prices_->learn(!has_searched_);
    return {plan_.bits - excess, plan_.error * real_error_share_};
  }

  void draft(const Execution& execution) override {
    if (target_.empty()) {
      target_.assign(plane_.data, plane_.data + setting_.shape.area());
      source_ = target_;
    }
    draft_.reset();
    const double error = feed_back(planned_code(), plane_, target_, source_, execution);
    if (plan_.error > 0) real_error_share_ = error / plan_.error;
    draft_.emplace(view_of(target_, setting_.shape), view_of(source_, setting_.shape), setting_);
  }

  void explore(double lambda, bool searches, const Execution& execution) override {
    lambda_ = static_cast<float>(lambda);
    if (!searches) return start_round(kSidesAfterDraft, execution);
    const double scanning = effort_.windows.upright > 0 ? 0.4 : 0;
    if (scanning > 0) {
      start_round(effort_.windows, execution.stage(0, 0.8 * scanning));
      plan(lambda, execution.stage(0.8 * scanning, scanning));
    }
    far_search_.bits_per_pixel = plan_.bits / static_cast<double>(setting_.shape.area());
    offer_far_domains(tree_.prospects(lambda_, effort_), far_search_, market(), tree_.round(),
                      execution.stage(scanning, 1));
    has_searched_ = true;
  }

  bool converges(const FractalCode& code, const Execution& execution) override {
    const std::vector<std::size_t> rows = restless_maps(code, execution);
    for (const std::size_t row : rows) tree_.damp(code.maps[row]);
    return rows.empty();
  }

 private:
  /// Every domain that the windows or the tiles can give.
  [[nodiscard]] Pool own_pool() const {
    const Shape tile = far_search_.tile;
    const int isometries = effort_.windows.turned > 0 ? 8 : effort_.far_isometries;
    return {2, false, isometries, 2, std::min(std::max(tile.height, tile.width), kMaxSide)};
  }

  [[nodiscard]] Market market() const { return {*draft_, setting_, *prices_, lambda_}; }

  [[nodiscard]] FractalCode planned_code() const {
    return {plane_.height, plane_.width, setting_.pool, setting_.quantizer, plan_.maps, {}};
  }

  void start_round(NearSides sides, const Execution& execution) {
    tree_.start_round(lambda_);
    tree_.grow(market(), sides, execution);
  }

  void make_plan(double lambda, const Execution& execution) {
    lambda_ = static_cast<float>(lambda);
    suit_quantizer(lambda);
    tree_.grow(market(), {effort_.first_side, 0}, execution.stage(0, 0.5));
    prices_->forget_counts();
    plan_ =
        planner_->plan(tree_.squares(), tree_.roots(), *prices_, lambda_, execution.stage(0.5, 1));
  }

  /// Another quantizer starts the prices afresh, so once they are learnt it changes reluctantly.
  void suit_quantizer(double lambda) {
    if (prices_ && options_.quantizer) return;
    if (!options_.quantizer) {
      const double ideal = ideal_mean_bits(lambda, setting_.may_use_grid);
      const int bits = std::get<ScaleMean>(setting_.quantizer).mean_bits;
      if (prices_ && std::abs(ideal - bits) <= (tree_.round() == 0 ? 0.5 : 0.9)) return;
      setting_.quantizer = ScaleMean{2, static_cast<int>(std::lround(ideal)), true};
    }
    prices_.emplace(Levels(setting_.quantizer), setting_.pool.isometries, setting_.depths(),
                    setting_.may_use_grid);
    planner_.emplace(setting_, plane_);
  }

  GrayView plane_;
  const CoderOptions& options_;
  Effort effort_;
  FarSearch far_search_;
  Setting setting_;
  /// Empty until the first draft, before which both are the plane itself.
  std::vector<std::uint8_t> target_;
  std::vector<std::uint8_t> source_;
  std::optional<Draft> draft_;
  std::optional<Prices> prices_;
  std::optional<Planner> planner_;
  GrowingTree tree_;
  bool has_searched_ = false;
  float lambda_ = 0;
  Plan plan_;
  /// The last draft's real error over its plan's.
  double real_error_share_ = 1;
};

}  // namespace

std::unique_ptr<PlaneCoder> make_quadtree_coder(GrayView plane, const CoderOptions& options,
                                                const Effort& effort) {
  const Quadtree sizes = std::get<Quadtree>(options.partition.value_or(Quadtree{2, 64}));
  check_square_sizes(sizes);
  return std::make_unique<QuadtreeCoder>(plane, options, effort, sizes);
}

}  // namespace pyfic::coder
