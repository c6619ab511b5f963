#include "codec/pictures/samples/colour.hpp"

#include "codec/syntax/plane.hpp"

namespace pyfic::codec::PYFIC_ISA {
namespace {

constexpr int kNeutral = 4096;

Sample in_gamut(int value) {
  const auto sample = static_cast<Sample>(value);
  return sample < 0 ? Sample{0} : sample > kWhite ? Sample{kWhite} : sample;
}

/// value * factor / 2^15, rounded.
Sample times(Sample value, Sample factor) {
  return static_cast<Sample>(((value * factor >> 14) + 1) >> 1);
}

template <int Channels>
void split(const std::uint8_t* __restrict bytes, int count, Sample* const* rows) {
  for (int channel = 0; channel < Channels; ++channel) {
    Sample* __restrict row = rows[channel];
    for (int x = 0; x < count; ++x)
      row[x] = static_cast<Sample>(bytes[x * Channels + channel] * kSamplesPerLevel);
  }
}

template <int Channels>
void join(const Sample* const* rows, int count, std::uint8_t* __restrict bytes) {
  const Sample* __restrict from[Channels];
  for (int channel = 0; channel < Channels; ++channel) from[channel] = rows[channel];
  for (int x = 0; x < count; ++x) {
    for (int channel = 0; channel < Channels; ++channel) {
      const auto rounded = static_cast<Sample>(in_gamut(from[channel][x]) + kSamplesPerLevel / 2);
      bytes[x * Channels + channel] = static_cast<std::uint8_t>(rounded >> 5);
    }
  }
}

}  // namespace

void to_luma_chroma(Sample* __restrict first, Sample* __restrict second, Sample* __restrict third,
                    int count) {
  for (int x = 0; x < count; ++x) {
    const Sample red = first[x];
    const Sample green = second[x];
    const Sample blue = third[x];
    first[x] = times(static_cast<Sample>(red + green + blue), 10923);
    second[x] = static_cast<Sample>((static_cast<Sample>(red - blue) >> 1) + kNeutral);
    third[x] =
        static_cast<Sample>((static_cast<Sample>(red + blue - 2 * green + 2) >> 2) + kNeutral);
  }
}

void to_rgb(Sample* __restrict first, Sample* __restrict second, Sample* __restrict third,
            int count) {
  for (int x = 0; x < count; ++x) {
    const Sample luma = first[x];
    const auto warmth = static_cast<Sample>(second[x] - kNeutral);
    const Sample magenta = times(static_cast<Sample>(third[x] - kNeutral), 21845);
    first[x] = in_gamut(luma + magenta + warmth);
    second[x] = in_gamut(luma - 2 * magenta);
    third[x] = in_gamut(luma + magenta - warmth);
  }
}

void to_eye_colours(Sample* __restrict first, Sample* __restrict second, Sample* __restrict third,
                    int count) {
  for (int x = 0; x < count; ++x) {
    const Sample green = second[x];
    const auto redness = static_cast<Sample>(static_cast<Sample>(first[x] - green) >> 1);
    const auto blueness = static_cast<Sample>(static_cast<Sample>(third[x] - green) >> 1);
    first[x] = in_gamut(green + times(redness, 17 << 10) + times(blueness, 5 << 10));
    second[x] = static_cast<Sample>(blueness + kNeutral);
    third[x] = static_cast<Sample>(redness + kNeutral);
  }
}

void from_eye_colours(Sample* __restrict first, Sample* __restrict second, Sample* __restrict third,
                      int count) {
  for (int x = 0; x < count; ++x) {
    const auto blueness = static_cast<Sample>(second[x] - kNeutral);
    const auto redness = static_cast<Sample>(third[x] - kNeutral);
    const auto green =
        static_cast<Sample>(first[x] - times(redness, 17 << 10) - times(blueness, 5 << 10));
    first[x] = in_gamut(green + 2 * redness);
    second[x] = in_gamut(green);
    third[x] = in_gamut(green + 2 * blueness);
  }
}

void split_bytes(const std::uint8_t* bytes, int channels, int count, Sample* const* rows) {
  static constexpr decltype(&split<1>) kByChannels[] = {split<1>, split<2>, split<3>, split<4>};
  kByChannels[channels - 1](bytes, count, rows);
}

void join_bytes(const Sample* const* rows, int channels, int count, std::uint8_t* bytes) {
  static constexpr decltype(&join<1>) kByChannels[] = {join<1>, join<2>, join<3>, join<4>};
  kByChannels[channels - 1](rows, count, bytes);
}

}  // namespace pyfic::codec::PYFIC_ISA
