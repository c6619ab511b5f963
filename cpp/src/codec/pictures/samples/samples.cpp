#include "codec/pictures/samples/samples.hpp"

#include "codec/pictures/samples/colour.hpp"

namespace pyfic::codec {
namespace {

using PlaneRows = std::array<Sample*, 4>;

PlaneRows rows_at(Planes& planes, int y, int x) {
  PlaneRows rows{};
  for (std::size_t plane = 0; plane < planes.planes.size(); ++plane)
    rows[plane] = planes.planes[plane].row(y) + x;
  return rows;
}

struct Interval {
  std::uint32_t low;
  std::uint32_t span;
};

Interval interval_of(const Header& header, int channel) {
  if (channel == header.colours()) return {0, static_cast<std::uint32_t>(header.opaque())};
  return {static_cast<std::uint32_t>(header.low), static_cast<std::uint32_t>(header.span)};
}

void split(const std::uint8_t* values, const Header& header, int count, const PlaneRows& rows) {
  PYFIC_DISPATCH(split_bytes)(values, header.layout.channels, count, rows.data());
}

void split(const std::uint16_t* values, const Header& header, int count, const PlaneRows& rows) {
  const int channels = header.layout.channels;
  for (int channel = 0; channel < channels; ++channel) {
    const auto [low, span] = interval_of(header, channel);
    const std::uint64_t factor = (std::uint64_t{kWhite} << 32) / std::max(span, 1U);
    for (int x = 0; x < count; ++x) {
      const std::uint64_t value =
          std::clamp<std::uint32_t>(values[x * channels + channel], low, low + span) - low;
      rows[channel][x] = static_cast<Sample>((value * factor + (1U << 31)) >> 32);
    }
  }
}

void join(const PlaneRows& rows, const Header& header, int count, std::uint8_t* values) {
  PYFIC_DISPATCH(join_bytes)(rows.data(), header.layout.channels, count, values);
}

void join(const PlaneRows& rows, const Header& header, int count, std::uint16_t* values) {
  const int channels = header.layout.channels;
  for (int channel = 0; channel < channels; ++channel) {
    const auto [low, span] = interval_of(header, channel);
    for (int x = 0; x < count; ++x) {
      const std::uint32_t sample = std::min<std::uint32_t>(rows[channel][x], kWhite);
      values[x * channels + channel] =
          static_cast<std::uint16_t>(low + (sample * span + kWhite / 2) / kWhite);
    }
  }
}

template <class Value>
void find_overlays(const Value* values, const Header& header, const Pair& size, int y,
                   bool keeps_hidden, Overlays& overlays) {
  const int colours = header.colours();
  for (int x = 0; x < size[kX]; ++x, values += header.layout.channels) {
    if (header.has_alpha())
      overlays.coverage.row(y)[x] = coverage_of(values[colours], header.opaque());
    if (!header.may_have_outliers() ||
        (header.has_alpha() && !keeps_hidden && values[colours] == 0))
      continue;
    for (int channel = 0; channel < colours; ++channel)
      if (header.is_outlier(values[channel]))
        overlays.outliers[channel].add(size, y, x, values[channel]);
  }
}

/// For `count` pixels of a row, from (y, x).
template <class Value>
void lay_overlays(const Overlays& overlays, const Header& header, int y, int x, int count,
                  Value* row) {
  const std::ptrdiff_t channels = header.layout.channels;
  for (int channel = 0; channel < header.colours(); ++channel) {
    for (int i = 0; i < count && !header.reserved.empty(); ++i) {
      Value& value = row[i * channels + channel];
      value = static_cast<Value>(header.ordinary(value));
    }
    const Outliers& outliers = overlays.outliers[channel];
    for (int i = 0; i < count && !outliers.mask.empty(); ++i) {
      if (!is_clear(outliers.mask.row(y)[x + i]))
        row[i * channels + channel] = static_cast<Value>(outliers.values.row(y)[x + i]);
    }
  }
  for (int i = 0; i < count && !overlays.coverage.empty(); ++i) {
    Value& alpha = row[i * channels + channels - 1];
    alpha = static_cast<Value>(covered(overlays.coverage.row(y)[x + i], alpha, header.opaque()));
  }
}

}  // namespace

double relative_error(const Layout& layout, int peak, const void* samples,
                      const void* decoded_samples) {
  const Header header{layout};
  const std::size_t pixels = static_cast<std::size_t>(layout.height) * layout.width;
  return with_depth(samples, layout.depth, [&]<class Value>(const Value* original) {
    const auto* decoded = static_cast<const Value*>(decoded_samples);
    const std::size_t size = pixels * layout.channels;
    const auto square = [&](std::size_t at) {
      const auto difference = static_cast<std::uint32_t>(original[at] - decoded[at]);
      return difference * difference;
    };
    std::uint64_t colour_error = 0;
    std::uint64_t alpha_error = 0;
    std::size_t count = size;
    if (!header.has_alpha())
      for (std::size_t at = 0; at < size; ++at) colour_error += square(at);
    for (std::size_t at = header.colours(); header.has_alpha() && at < size;
         at += layout.channels) {
      alpha_error += square(at);
      if (original[at] == 0) count -= header.colours();
      for (int back = 1; original[at] != 0 && back <= header.colours(); ++back)
        colour_error += square(at - back);
    }
    return (static_cast<double>(colour_error) / std::pow(peak, 2) +
            static_cast<double>(alpha_error) / std::pow(header.opaque(), 2)) /
           static_cast<double>(count);
  });
}

Planes load_planes(const void* samples, const Header& header, const Rect& area, bool keeps_hidden) {
  const Layout& layout = header.layout;
  Planes result;
  for (int plane = 0; plane < layout.channels; ++plane)
    result.planes.emplace_back(area.height, area.width);
  if (header.has_alpha()) result.overlays.coverage = CoverageMask(area.height, area.width);
  with_depth(samples, layout.depth, [&](const auto* picture) {
    for (int y = 0; y < area.height; ++y) {
      const auto* values =
          picture +
          (static_cast<std::size_t>(area.y + y) * layout.width + area.x) * layout.channels;
      split(values, header, area.width, rows_at(result, y, 0));
      if (header.has_alpha() || header.may_have_outliers())
        find_overlays(values, header, {area.height, area.width}, y, keeps_hidden, result.overlays);
    }
  });
  for (int channel = 0; channel < header.colours(); ++channel) {
    if (const CoverageMask& mask = result.overlays.outliers[channel].mask; !mask.empty())
      fill_hidden(result.planes[channel], mask, [](Coverage mark) { return !is_clear(mark); });
    if (header.has_alpha() && !keeps_hidden)
      fill_hidden(result.planes[channel], result.overlays.coverage, is_clear);
  }
  const auto convert =
      header.is_for_eye ? PYFIC_DISPATCH(to_eye_colours) : PYFIC_DISPATCH(to_luma_chroma);
  for (int y = 0; y < area.height && header.colours() == 3; ++y) {
    const PlaneRows rows = rows_at(result, y, 0);
    convert(rows[0], rows[1], rows[2], area.width);
  }
  return result;
}

void convert_bytes(std::span<std::uint8_t> bytes, int channels, bool makes_rgb) {
  const auto convert = makes_rgb ? PYFIC_DISPATCH(to_rgb) : PYFIC_DISPATCH(to_luma_chroma);
  constexpr std::size_t kPiece = 1024;
  Sample samples[4][kPiece];
  Sample* const rows[] = {samples[0], samples[1], samples[2], samples[3]};
  for (std::size_t first = 0; channels >= 3 && first < bytes.size(); first += kPiece * channels) {
    const auto count = static_cast<int>(std::min(kPiece, (bytes.size() - first) / channels));
    PYFIC_DISPATCH(split_bytes)(&bytes[first], channels, count, rows);
    convert(rows[0], rows[1], rows[2], count);
    PYFIC_DISPATCH(join_bytes)(rows, channels, count, &bytes[first]);
  }
}

void store_palette(const PaletteTile& tile, const Layout& layout, const Rect& area, void* samples,
                   std::size_t row_pixels) {
  with_depth(samples, layout.depth, [&]<class Value>(Value* values) {
    for (int y = 0; y < area.height; ++y) {
      Value* value = values + y * row_pixels * layout.channels;
      for (const int index : std::span(tile.indices.row(area.y + y) + area.x, area.width)) {
        for (int channel = 0; channel < layout.channels; ++channel)
          *value++ = static_cast<Value>(PaletteTile::sample(tile.colours[index], channel));
      }
    }
  });
}

void store_planes(Planes& planes, const Header& header, const Rect& area, void* samples,
                  std::size_t row_pixels) {
  const int channels = header.layout.channels;
  const auto convert =
      header.is_for_eye ? PYFIC_DISPATCH(from_eye_colours) : PYFIC_DISPATCH(to_rgb);
  with_depth(samples, header.layout.depth, [&]<class Value>(Value* values) {
    for (int y = 0; y < area.height; ++y) {
      Value* row = values + y * row_pixels * channels;
      const PlaneRows rows = rows_at(planes, area.y + y, area.x);
      if (header.colours() == 3) convert(rows[0], rows[1], rows[2], area.width);
      join(rows, header, area.width, row);
      lay_overlays(planes.overlays, header, area.y + y, area.x, area.width, row);
    }
  });
}

}  // namespace pyfic::codec
