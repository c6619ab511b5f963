#pragma once

#include "coder/quadtree/near_domains.hpp"

namespace pyfic::coder {

/// What the ranges should be, and what the domains are expected to be once the code is decoded.
struct Draft {
  /// Keeps both views.
  Draft(GrayView its_target, GrayView its_source, const Setting& setting);

  GrayView target;
  GrayView source;
  DomainPool domains;
  NearPlanes windows;
};

/// All that an offer's cost depends on. It keeps references to its arguments.
struct Market {
  Market(const Draft& its_draft, const Setting& its_setting, const Prices& its_prices,
         float its_lambda)
      : draft(its_draft),
        setting(its_setting),
        levels(setting.quantizer),
        prices(its_prices),
        lambda(its_lambda),
        scan(draft.windows, setting, prices, lambda) {}

  const Draft& draft;
  const Setting& setting;
  Levels levels;
  const Prices& prices;
  float lambda;
  NearScan scan;
};

/// One thread's means of weighing domains for a square.
class Bidder {
 public:
  explicit Bidder(const Market& market) : market_(market) {}

  /// Turns to a square. If it was last measured in another round, it is measured again, and so are
  /// its best domain and the rival; a new one starts with the domain whose address costs least.
  void begin(Square& square, int round);
  /// Weighs a domain of the pool, which becomes the square's best if it is the cheapest so far.
  void offer(const Candidate& domain);
  /// Offers the cheapest domain in a window of at most `side` x `side` round the square.
  void scan(int isometry, int side);

 private:
  void offer_centred();
  void choose_scale(Offer& offer, const Odds& odds) const;
  /// The square less a whole number, with an isometry undone.
  CentredRange range_under(int isometry);

  const Market& market_;
  Square* square_ = nullptr;
  float rival_cost_ = kEndless;
  int level_ = 0;
  std::int64_t sum_ = 0;
  /// A bit for each isometry whose pixels are ready.
  unsigned turned_ = 0;
  std::array<std::vector<std::int16_t>, 8> pixels_;
};

}  // namespace pyfic::coder
