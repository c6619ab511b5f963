#pragma once

#include "coder/effort_table.hpp"
#include "pyfic/coder.hpp"

namespace pyfic::coder {

/// About what a code comes to: its bits, and its sum of squared errors.
struct Outlook {
  double bits = 0;
  double error = 0;
};

/// Codes one plane, ever more finely or coarsely. Lambda is the squared error that is worth a bit.
class PlaneCoder {
 public:
  virtual ~PlaneCoder() = default;

  /// Without a lambda, the partition is taken as it is.
  virtual FractalCode code(std::optional<double> lambda, const Execution& execution) = 0;

  // A coder that learns from its own codes has these too.

  /// Makes a plan, and learns the symbols' prices from it.
  virtual Outlook plan(double /*lambda*/, const Execution& /*execution*/) { return {}; }
  /// Decodes the last plan, and learns what the domains will hold.
  virtual void draft(const Execution& /*execution*/) {}
  /// Weighs the domains again, and if `searches` looks far and wide for better ones.
  virtual void explore(double /*lambda*/, bool /*searches*/, const Execution& /*execution*/) {}
  /// Tells whether a code converges. If not, later codes have lower scales where it failed.
  virtual bool converges(const FractalCode& /*code*/, const Execution& /*execution*/) {
    return true;
  }
};

// Both keep the view and a reference to the options.

/// Chooses a quadtree and its maps by error plus lambda times bits.
std::unique_ptr<PlaneCoder> make_quadtree_coder(GrayView plane, const CoderOptions& options,
                                                const Effort& effort);

/// Takes each range's map of least error, as fit() does. Lambda sets the size of uniform squares
/// or the number of merged regions, whose area is `coarseness` times the usual one.
std::unique_ptr<PlaneCoder> make_fitting_coder(GrayView plane, const CoderOptions& options,
                                               int coarseness);

}  // namespace pyfic::coder
