#include "codec/pictures/eye/eye.hpp"

#include "codec/pictures/eye/masking.hpp"

namespace pyfic::codec {
namespace {

/// Towards the finest qualities nothing is forgiven, so that PSNR is high too.
double forgiveness(double lambda) { return std::clamp(std::log2(lambda / 0.3) / 5, 0.0, 1.0); }

/// The variances of luma, in squared 8-bit levels, of some thousands of blocks all over a picture.
template <class Value>
std::vector<double> sampled_grains(const Value* samples, const Header& header,
                                   const Transfer& transfer) {
  constexpr int kMostAlong = 96;
  const Layout& layout = header.layout;
  const int rows = std::min(layout.height / kGrainSide, kMostAlong);
  const int columns = std::min(layout.width / kGrainSide, kMostAlong);
  const double unit = 255.0 / std::max(header.span, 1);
  std::vector<double> grains;
  for (int block = 0; block < rows * columns; ++block) {
    const std::int64_t top = std::int64_t{block / columns} * layout.height / rows;
    const std::int64_t left = std::int64_t{block % columns} * layout.width / columns;
    double sum = 0;
    double squares = 0;
    bool is_visible = true;
    for (int i = 0; i < kGrainSide * kGrainSide; ++i) {
      const Value* pixel =
          samples +
          ((top + i / kGrainSide) * layout.width + left + i % kGrainSide) * layout.channels;
      const double value =
          header.colours() == 1 ? pixel[0] : (17 * pixel[0] + 42 * pixel[1] + 5 * pixel[2]) / 64.0;
      const double luma = transfer.shown(unit * (value - header.low));
      sum += luma;
      squares += luma * luma;
      is_visible = is_visible && !(header.has_alpha() && pixel[header.colours()] == 0);
    }
    constexpr double kArea = kGrainSide * kGrainSide;
    if (is_visible) grains.push_back(std::max(squares - sum * sum / kArea, 0.0) / kArea);
  }
  return grains;
}

}  // namespace

Profile eye_profile(int plane, double lambda) {
  static constexpr std::array<Profile, 3> kProfiles{
      {{{6, 3, 0, -3, -4, -5, -5}, {6, 5, 5, 5, 5, 5, 5}},
       {{14, 12, 8, 2, -2, -4, -4}, {1, 1, 1, 1, 1, 1, 1}},
       {{6, 4, -2, -2, -4, -4, -4}, {1, 1, 1, 1, 1, 1, 1}}}};
  Profile profile = kProfiles[plane];
  for (Profile::Knots* knots : {&profile.offsets, &profile.strengths}) {
    for (int& knot : *knots) knot = static_cast<int>(std::lround(forgiveness(lambda) * knot));
  }
  return profile;
}

double eye_lambda(int plane, double lambda) {
  constexpr std::array kOctaves{0.0, 0.5, 2.3};
  return lambda * std::exp2(forgiveness(lambda) * kOctaves[plane]);
}

std::vector<float> eye_emphases(std::vector<float> emphases, double lambda) {
  // Emphasis takes back what colour was forgiven, so it fades too, and faster so as not to
  // overshoot.
  const auto share = static_cast<float>(forgiveness(lambda));
  for (float& emphasis : emphases) emphasis = 1 + share * share * (emphasis - 1);
  return emphases;
}

double lambda_for_eye(const void* samples, const Header& header, const Transfer& transfer,
                      double usual_lambda) {
  const std::vector<double> grains =
      with_depth(samples, header.layout.depth,
                 [&](const auto* values) { return sampled_grains(values, header, transfer); });
  const double count = std::max(static_cast<double>(grains.size()), 1.0);
  double contrast = 1;
  double texture = 0.01;
  for (const double grain : grains) {
    contrast += grain / count;
    texture += grain / (grain + 30) / count;
  }
  // Faint texture over much of a picture is the first thing that it is seen to lose. A plain ground
  // earns little leeway, since the eye then rests on the subject.
  const double octaves =
      std::clamp(0.3 * std::log2(contrast) - 1.06 * std::log2(texture) - 3.6, -1.5, 0.5);
  // An icon is looked at closely, and its bytes are few anyway.
  const double side = std::sqrt(static_cast<double>(header.layout.height) * header.layout.width);
  const double closeness = std::min(std::log2(side / 256), 0.0);
  return usual_lambda *
         std::exp2(forgiveness(usual_lambda) * (octaves + std::max(closeness, -3.0) - 1));
}

}  // namespace pyfic::codec
