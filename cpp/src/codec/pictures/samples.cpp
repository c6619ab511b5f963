#include "codec/pictures/samples.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "codec/pictures/colour.hpp"

namespace pyfic::codec {
namespace {

using Rows = std::array<Sample*, 4>;

Rows rows_at(Planes& planes, int y, int x) {
  Rows rows{};
  for (std::size_t plane = 0; plane < planes.planes.size(); ++plane)
    rows[plane] = planes.planes[plane].row(y) + x;
  return rows;
}

struct Range {
  std::uint32_t low;
  std::uint32_t span;
};

Range range_of(const Header& header, int channel) {
  if (channel == header.colours()) return {0, static_cast<std::uint32_t>(header.opaque())};
  return {static_cast<std::uint32_t>(header.low), static_cast<std::uint32_t>(header.span)};
}

void split(const std::uint8_t* values, const Header& header, int count, const Rows& rows) {
  PYFIC_DISPATCH(split_bytes)(values, header.layout.channels, count, rows.data());
}

void split(const std::uint16_t* values, const Header& header, int count, const Rows& rows) {
  const int channels = header.layout.channels;
  for (int channel = 0; channel < channels; ++channel) {
    const auto [low, span] = range_of(header, channel);
    const std::uint64_t factor = (std::uint64_t{kWhite} << 32) / std::max(span, 1U);
    for (int x = 0; x < count; ++x) {
      // The minimum guards against samples that another thread changes under us.
      const std::uint64_t value = std::min(values[x * channels + channel] - low, span);
      rows[channel][x] = static_cast<Sample>((value * factor + (1U << 31)) >> 32);
    }
  }
}

void join(const Rows& rows, const Header& header, int count, std::uint8_t* values) {
  PYFIC_DISPATCH(join_bytes)(rows.data(), header.layout.channels, count, values);
}

void join(const Rows& rows, const Header& header, int count, std::uint16_t* values) {
  const int channels = header.layout.channels;
  for (int channel = 0; channel < channels; ++channel) {
    const auto [low, span] = range_of(header, channel);
    for (int x = 0; x < count; ++x) {
      const std::uint32_t sample = std::min<std::uint32_t>(rows[channel][x], kWhite);
      values[x * channels + channel] =
          static_cast<std::uint16_t>(low + (sample * span + kWhite / 2) / kWhite);
    }
  }
}

}  // namespace

Header header_of(const void* samples, const Layout& layout) {
  Header header{layout};
  if (layout.depth == 8) return header;
  const auto* values = static_cast<const std::uint16_t*>(samples);
  const std::size_t pixels = static_cast<std::size_t>(layout.height) * layout.width;
  std::uint16_t low = values[0];
  std::uint16_t high = low;
  for (std::size_t pixel = 0; pixel < pixels; ++pixel, values += layout.channels) {
    for (int channel = 0; channel < header.colours(); ++channel) {
      low = std::min(low, values[channel]);
      high = std::max(high, values[channel]);
    }
  }
  return {layout, low, high - low};
}

double relative_error(const Header& header, const void* samples, const void* decoded_samples) {
  const Layout& layout = header.layout;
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
    return (static_cast<double>(colour_error) / std::pow(std::max(header.span, 1), 2) +
            static_cast<double>(alpha_error) / std::pow(header.opaque(), 2)) /
           static_cast<double>(count);
  });
}

Planes load_planes(const void* samples, const Header& header, const Rect& area) {
  const Layout& layout = header.layout;
  Planes result;
  for (int plane = 0; plane < layout.channels; ++plane)
    result.planes.emplace_back(area.height, area.width);
  if (header.has_alpha()) result.coverage = CoverageMask(area.height, area.width);
  with_depth(samples, layout.depth, [&](const auto* picture) {
    for (int y = 0; y < area.height; ++y) {
      const auto* values =
          picture +
          (static_cast<std::size_t>(area.y + y) * layout.width + area.x) * layout.channels;
      const Rows rows = rows_at(result, y, 0);
      split(values, header, area.width, rows);
      if (header.colours() == 3)
        PYFIC_DISPATCH(to_luma_chroma)(rows[0], rows[1], rows[2], area.width);
      if (!header.has_alpha()) continue;
      for (int x = 0; x < area.width; ++x) {
        result.coverage.row(y)[x] =
            coverage_of(values[x * layout.channels + header.colours()], header.opaque());
      }
    }
  });
  return result;
}

void store_planes(Planes& planes, const Header& header, const Rect& area, void* samples,
                  std::size_t row_pixels) {
  const int channels = header.layout.channels;
  with_depth(samples, header.layout.depth, [&]<class Value>(Value* values) {
    for (int y = 0; y < area.height; ++y) {
      Value* row = values + y * row_pixels * channels;
      const Rows rows = rows_at(planes, area.y + y, area.x);
      if (header.colours() == 3) PYFIC_DISPATCH(to_rgb)(rows[0], rows[1], rows[2], area.width);
      join(rows, header, area.width, row);
      if (planes.coverage.empty()) continue;
      const Coverage* coverage = planes.coverage.row(area.y + y) + area.x;
      for (int x = 0; x < area.width; ++x) {
        Value& alpha = row[x * channels + channels - 1];
        alpha = static_cast<Value>(covered(coverage[x], alpha, header.opaque()));
      }
    }
  });
}

}  // namespace pyfic::codec
