#include "codec/search/candidate.hpp"

#include "codec/contexts.hpp"

namespace pyfic::codec {

float domain_bits(Source source, const Block& leaf, const Pair& size) {
  const float base = 1;
  switch (source) {
    case Source::kLuma:
      return 0.5F;
    case Source::kCentre:
      return base + 1.5F;
    case Source::kRing1:
      return base + 2 + 3;
    case Source::kRing3:
      return base + 2.3F + 5.3F;
    case Source::kRing7:
      return base + 2.5F + 7.5F;
    default:
      break;
  }
  const int positions = (leaf.last_domain(kY, size) + 1) * (leaf.last_domain(kX, size) + 1);
  return base + 2.5F + 2.5F + BitCounter::rough_log2(static_cast<float>(positions));
}

float scale_bits(Source source, int scale) {
  const int level = std::abs(scale) / scale_unit(source);
  if (source == Source::kLuma) return 1.3F + 0.7F * static_cast<float>(level);
  constexpr std::array<float, kScaleLevels + 1> kByLevel{0, 2.9F, 1.1F, 2, 2.9F, 4.5F, 7, 8, 9};
  return kByLevel[level] + (scale < 0 ? 4 : 0);
}

}  // namespace pyfic::codec
