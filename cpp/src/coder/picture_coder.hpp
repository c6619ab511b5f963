#pragma once

#include "coder/plane_coder.hpp"

namespace pyfic::coder {

using ByteString = std::vector<std::uint8_t>;

/// A PlaneCoder for all of a picture's planes at once. Errors are means over the samples, with
/// white at 1.
class PictureCoder {
 public:
  /// Keeps a reference to `options`.
  PictureCoder(const std::uint8_t* samples, const Layout& layout, const CoderOptions& options,
               const Effort& effort);

  /// Whether its planes learn from plans and drafts.
  [[nodiscard]] bool learns() const { return learns_; }
  [[nodiscard]] double pixels() const { return 1.0 * layout_.height * layout_.width; }

  ByteString encode(std::optional<double> lambda, const Execution& execution);
  Outlook plan(double lambda, const Execution& execution);

  bool converges(const ByteString& stream, const Execution& execution);
  /// Calls work(coder, weight, stage) for each plane that is not flat.
  void for_each_coder(const Execution& execution,
                      const std::function<void(PlaneCoder&, double, const Execution&)>& work);

 private:
  struct Channel {
    ByteString samples;
    /// What a squared error in it counts for, beside one in the luma.
    double weight = 1;
    /// None if the plane is flat.
    std::unique_ptr<PlaneCoder> coder = nullptr;
  };

  [[nodiscard]] Execution stage_of(std::size_t index, const Execution& execution) const;
  void take_coverage(ByteString& alpha);

  Layout layout_;
  bool learns_;
  ByteString head_;
  std::vector<Channel> channels_;
};

}  // namespace pyfic::coder
