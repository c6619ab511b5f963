#include "engine/levels.hpp"

#include "base/require.hpp"

namespace pyfic {
namespace {

int level_count(const char* name, int bits) {
  require(bits >= 1 && bits <= 16, std::string(name) + " must be from 1 to 16");
  return 1 << bits;
}

}  // namespace

Levels::Levels(const Quantizer& quantizer) {
  int steps = 0;
  if (const auto* mean = std::get_if<ScaleMean>(&quantizer)) {
    removes_mean_ = true;
    steps = level_count("scale_bits", mean->scale_bits);
    negative_scales_ = mean->is_signed ? steps : 0;
    offset_count_ = level_count("mean_bits", mean->mean_bits);
  } else {
    const auto& plain = std::get<ScaleOffset>(quantizer);
    max_scale_ = plain.max_scale;
    require(max_scale_ >= 0.001 && max_scale_ <= 4, "max_scale must be from 0.001 to 4");
    negative_scales_ = steps = level_count("scale_bits", plain.scale_bits) / 2;
    offset_count_ = level_count("offset_bits", plain.offset_bits);
  }
  scale_count_ = negative_scales_ + steps;
  scale_step_ = max_scale_ / steps;
  steps_per_unit_ = steps / max_scale_;
}

}  // namespace pyfic
