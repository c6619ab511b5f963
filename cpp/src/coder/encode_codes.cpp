#include <algorithm>
#include <cmath>
#include <deque>
#include <functional>

#include "base/parallel.hpp"
#include "base/varint.hpp"
#include "codec/arguments.hpp"
#include "codec/pictures/colour.hpp"
#include "codec/pictures/samples.hpp"
#include "codec/pictures/targets.hpp"
#include "coder/steered_plane.hpp"
#include "engine/searches/table.hpp"
#include "pyfic/coder.hpp"
#include "workbench/validate.hpp"

namespace pyfic::coder {
namespace {

using ByteString = std::vector<std::uint8_t>;

/// Lambda is searched in octaves, from where every square splits to where none does.
constexpr double kFinestOctave = -6;
constexpr double kCoarsestOctave = 20;

Method method_of(const CoderOptions& options) {
  Method method{options.partition.value_or(Quadtree{2, 32}),
                options.pool.value_or(Pool{2, false, 1, 2, 16}),
                options.quantizer.value_or(ScaleMean{2, 6}), options.search};
  check_code_pool(method.pool);
  const bool is_irregular = std::holds_alternative<Merged>(method.partition) ||
                            std::holds_alternative<Regions>(method.partition);
  if (find_search(method.search.name).takes == Takes::kRectangles && is_irregular)
    method.search = {};
  // Filtered down to 2 x 2, a block has too little left to be found by.
  if (!options.partition) method.search.options.try_emplace("smallest_side", 4);
  return method;
}

void append_part(ByteString& bytes, const ByteString& part) {
  write_varint(bytes, part.size());
  bytes.insert(bytes.end(), part.begin(), part.end());
}

class SteeredPicture {
 public:
  SteeredPicture(const std::uint8_t* samples, const Layout& layout, const Method& method)
      : header_{layout} {
    for (const int field : {layout.channels, layout.height, layout.width})
      write_varint(head_, field);
    const std::size_t area = static_cast<std::size_t>(layout.height) * layout.width;
    ByteString pixels(samples, samples + area * layout.channels);
    codec::convert_bytes(pixels, layout.channels, /*makes_rgb=*/false);
    for (int plane = 0; plane < layout.channels; ++plane) {
      ByteString values(area);
      for (std::size_t i = 0; i < area; ++i) values[i] = pixels[i * layout.channels + plane];
      if (plane == header_.colours()) take_coverage(values);
      planes_.emplace_back(std::move(values), layout.height, layout.width, method,
                           header_.is_chroma(plane) ? 4 : 1);
    }
  }

  ByteString encode(std::optional<double> lambda, const Execution& execution) {
    ByteString bytes = head_;
    for (int plane = 0; plane < header_.layout.channels; ++plane) {
      const double weight =
          header_.is_chroma(plane) ? codec::kColourWeights[plane] / codec::kColourWeights[0] : 1;
      append_part(bytes, planes_[plane].encode(lambda ? std::optional(*lambda / weight) : lambda,
                                               nth_stage(execution, plane, planes_.size())));
    }
    return bytes;
  }

 private:
  /// Codes which pixels are clear or opaque. If all are one or the other, the plane is made flat.
  void take_coverage(ByteString& alpha) {
    const Layout& layout = header_.layout;
    codec::CoverageMask mask(layout.height, layout.width);
    const std::uint8_t* value = alpha.data();
    for (int y = 0; y < layout.height; ++y) {
      for (int x = 0; x < layout.width; ++x) mask.row(y)[x] = codec::coverage_of(*value++, 255);
    }
    RangeWriter writer;
    codec::code_coverage(writer, mask);
    append_part(head_, std::move(writer).finish());
    if (std::ranges::all_of(alpha, [](int level) { return level % 255 == 0; }))
      std::ranges::fill(alpha, 0);
  }

  codec::Header header_;
  ByteString head_;
  std::deque<SteeredPlane> planes_;
};

/// A limit on bytes or on error, which is approached from below.
struct Limit {
  double most;
  /// How many octaves the measure rises by for each of lambda's, roughly.
  double slope;
  std::function<double(const ByteString&)> measure;
  /// From the measure to the target's own unit.
  std::function<double(double)> in_unit;
};

ByteString search_lambda(SteeredPicture& picture, const Limit& limit, bool is_fixed,
                         const Execution& execution) {
  constexpr double kCloseEnough = 0.98;
  const double safest = limit.slope < 0 ? kCoarsestOctave : kFinestOctave;
  // The octaves of lambda known to be under the limit and over it. The search starts at a coarse
  // one, since fine ones are slow to encode.
  std::optional<double> under;
  std::optional<double> over;
  ByteString best;
  double octave = is_fixed ? safest : 7;
  for (int attempt = 0;; ++attempt) {
    const double done = 1 - std::pow(0.7, attempt);
    ByteString bytes =
        picture.encode(std::exp2(octave), execution.stage(done, 1 - 0.7 * (1 - done)));
    const double value = limit.measure(bytes);
    if (value > limit.most && octave == safest) throw UnreachableTarget(limit.in_unit(value));
    (value <= limit.most ? under : over) = octave;
    if (value <= limit.most) best = std::move(bytes);
    if (value <= limit.most && (is_fixed || value >= kCloseEnough * limit.most ||
                                octave == kFinestOctave + kCoarsestOctave - safest))
      return best;
    double move = std::log2(0.99 * limit.most / std::max(value, 1e-3 * limit.most)) / limit.slope;
    if (!under || !over) {
      // Moves that keep falling short must grow.
      octave = std::clamp(octave + move * std::max(attempt - 1, 1), kFinestOctave, kCoarsestOctave);
      continue;
    }
    const auto [low, high] = std::minmax(*under, *over);
    if (high - low < 0.02) return best;
    octave = octave + move > low && octave + move < high && attempt < 6 ? octave + move
                                                                        : (low + high) / 2;
  }
}

}  // namespace
}  // namespace pyfic::coder

std::vector<std::uint8_t> pyfic::encode_codes(const std::uint8_t* samples, const Layout& layout,
                                              const CoderOptions& options,
                                              const Execution& execution) {
  using coder::ByteString;
  codec::check_layout(layout);
  require(layout.depth == 8, "the papers' coder takes 8-bit samples only");
  require(std::int64_t{layout.height} * layout.width <= kMaxCodePixels,
          "the picture has over 2^31 pixels");
  const Target target = options.target.value_or(Quality{});
  codec::check_target(target);
  const Method method = coder::method_of(options);
  const bool is_fixed = std::holds_alternative<Regions>(method.partition);
  coder::SteeredPicture picture(samples, layout, method);
  if (options.partition && !options.target) return picture.encode(std::nullopt, execution);
  if (const auto* quality = std::get_if<Quality>(&target)) {
    require(!is_fixed, "quality steers the partition, and Regions is fixed");
    return picture.encode(codec::lambda_of(*quality), execution);
  }
  if (const auto* ceiling = std::get_if<MaxBytes>(&target)) {
    const auto size = [](const ByteString& bytes) { return static_cast<double>(bytes.size()); };
    return coder::search_lambda(
        picture, {std::max(static_cast<double>(ceiling->value), 1.0), -0.65, size, std::identity()},
        is_fixed, execution);
  }
  ByteString decoded(static_cast<std::size_t>(layout.height) * layout.width * layout.channels);
  const auto error = [&](const ByteString& bytes) {
    decode_codes(bytes, layout.height, layout.width, decoded.data(), {execution.threads});
    return codec::relative_error(layout, 255, samples, decoded.data());
  };
  const double most = codec::most_error_of(std::get<MinPsnr>(target));
  return coder::search_lambda(picture, {most, 0.55, error, codec::psnr_met_by}, is_fixed,
                              execution);
}
