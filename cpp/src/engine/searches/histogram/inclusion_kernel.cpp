#include "base/vectors.hpp"
#include "engine/searches/histogram/inclusion.hpp"

namespace pyfic::indexed::PYFIC_ISA {

PYFIC_FLATTEN void find_including(const Bucket& bucket, const RangeCounts* histograms,
                                  const int* ranges, int count, std::uint64_t* domains) {
  for (int i = 0; i < count; ++i) {
    const RangeCounts& range = histograms[ranges[i]];
    std::uint64_t found = 0;
    for (int first = 0; first < kBucketArea; first += Bytes::size) {
      Bytes lacking[2] = {Bytes(0), Bytes(0)};
      unroll<kMostBins>([&](int bin) {
        const Bytes counts = Bytes::load_aligned(bucket.counts[bin] + first);
        unroll<2>([&](int sign) {
          lacking[sign] |= excess(as_bytes(broadcast(range.counts[sign][bin])), counts);
        });
      });
      found |= std::uint64_t{(xsimd::min(lacking[0], lacking[1]) == Bytes(0)).mask()} << first;
    }
    domains[i] = found;
  }
}

}  // namespace pyfic::indexed::PYFIC_ISA
