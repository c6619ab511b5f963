#include "coder/plane_coder.hpp"
#include "engine/searches/table.hpp"

namespace pyfic::coder {
namespace {

class FittingCoder : public PlaneCoder {
 public:
  // Maps are not priced here, so the default pool keeps to the domains whose addresses are short.
  FittingCoder(GrayView plane, const CoderOptions& options, int coarseness)
      : plane_(plane),
        method_{*options.partition, options.pool.value_or(Pool{2, false, 1, 2, 16}),
                options.quantizer.value_or(ScaleMean{2, 6}), options.search},
        coarseness_(coarseness) {
    const bool is_irregular = std::holds_alternative<Merged>(method_.partition) ||
                              std::holds_alternative<Regions>(method_.partition);
    if (find_search(method_.search.name).takes == Takes::kRectangles && is_irregular)
      method_.search = {};
  }

  FractalCode code(std::optional<double> lambda, const Execution& execution) override {
    Method method = method_;
    if (lambda) {
      // About the mean area that a quadtree's leaves have on a photograph at this lambda. The
      // formula is a rule of thumb, which no script fits.
      const double area = 3 * coarseness_ * std::sqrt(*lambda * std::sqrt(*lambda));
      if (auto* uniform = std::get_if<Uniform>(&method.partition))
        uniform->size = std::max(static_cast<int>(std::lround(std::sqrt(area))), 1);
      if (auto* merged = std::get_if<Merged>(&method.partition))
        merged->count = static_cast<int>(
            std::ceil(static_cast<double>(shape_of(plane_).area()) / std::max(4 * area, 16.0)));
    }
    return fit(plane_, method, execution).code;
  }

 private:
  GrayView plane_;
  Method method_;
  int coarseness_;
};

}  // namespace

std::unique_ptr<PlaneCoder> make_fitting_coder(GrayView plane, const CoderOptions& options,
                                               int coarseness) {
  return std::make_unique<FittingCoder>(plane, options, coarseness);
}

}  // namespace pyfic::coder
