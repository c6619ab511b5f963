#include "codec/pictures/tiles/tile_encoder.hpp"

#include "base/parallel.hpp"
#include "codec/overlays/choose_copies.hpp"

namespace pyfic::codec {
namespace {

/// Where there is leeway, an exact tile may be this much larger than the trees that it replaces,
/// and one of two colours, which any error spoils, this much.
constexpr double kWorthOfExact = 1.2;
constexpr double kWorthOfBilevel = 2;

/// Leaves the trees nothing to say about the cells that copies will cover.
void hide_copies(const Copies& copies, std::span<Plane> planes) {
  if (copies.empty()) return;
  CoverageMask mask(planes[0].height(), planes[0].width());
  mask.fill(Coverage::kOpaque);
  copies.for_each([&](const Rect& cell, Offset) {
    for (int y = cell.y; y < cell.y + cell.height; ++y)
      std::fill_n(mask.row(y) + cell.x, cell.width, Coverage::kClear);
  });
  for (Plane& plane : planes) {
    fill_hidden(plane, mask, is_clear);
    plane.extend();
  }
}

}  // namespace

CodedTile TileEncoder::encode(const TileRequest& request, const Execution& execution) {
  const Picture& picture = request.picture;
  const Layout& layout = picture.header.layout;
  CodedTile coded = with_trees(request, execution);
  if (!picture.tools.palettes) return coded;
  if (!is_palette_sought_)
    palette_ = find_palette(picture.samples, layout, request.area, picture.keeps_hidden);
  is_palette_sought_ = true;
  if (!palette_) return coded;
  const double worth = !picture.has_leeway             ? 1
                       : palette_->colours.size() <= 2 ? kWorthOfBilevel
                                                       : kWorthOfExact;
  const auto room = static_cast<std::size_t>(worth * static_cast<double>(coded.bytes.size()));
  if (!fits_palette(layout, room)) return coded;
  return {palette_bytes_, {.palette = PaletteTile{palette_->colours, palette_->indices.copy()}}};
}

bool TileEncoder::fits_palette(const Layout& layout, std::size_t room) {
  if (palette_bytes_.empty() && room >= palette_size_) {
    RangeWriter output;

    const bool is_whole = write_palette_tile(output, *palette_, layout, room);
    palette_size_ = output.size();
    if (is_whole) palette_bytes_ = std::move(output).finish();
  }
  return palette_size_ <= room;
}

void TileEncoder::find_copies(const TileRequest& request, Planes& held) {
  const Picture& picture = request.picture;
  const Pair size{request.area.height, request.area.width};
  const Shades plain(size);
  std::vector<float> lambdas;
  lambdas.reserve(held.planes.size());
  for (int plane = 0; plane < std::ssize(held.planes); ++plane) {
    const Tradeoff tradeoff = picture.tradeoff(plane, request.lambda, plain);
    lambdas.push_back(tradeoff.lambda / tradeoff.weight(2, kPlainShade));
  }
  const CopySources sources = picture.tools.copies ? exact_repeats(held.planes[0]) : CopySources();
  copies_ = choose_copies(held.planes, held.overlays.coverage, lambdas, sources);
  shades_ = picture.shades(held.planes[0],
                           copies_.empty() ? std::vector<float>() : uses_of(copies_, size));
}

CodedTile TileEncoder::with_trees(const TileRequest& request, const Execution& execution) {
  const Picture& picture = request.picture;
  const Header& header = picture.header;
  const int channels = header.layout.channels;
  // Each plane, once coded, gives way to its decoded self.
  Planes held = picture.load(request.area);
  if (!request.is_again) {
    find_copies(request, held);
    emphases_ = picture.emphases(held.planes);
  }
  hide_copies(copies_, held.planes);
  RangeWriter output;
  output.code_uniform(2, 0);
  code_overlays(output, header, {request.area.height, request.area.width}, held.overlays, copies_,
                shades_);

  planes_.resize(channels);
  const auto method = request.is_again ? &PlaneEncoder::encode_again : &PlaneEncoder::encode;
  std::vector<CodedPlane> coded(channels);
  const auto encode_plane = [&](int plane, const Execution& stage) {
    const PlaneInput input{held.planes[plane],
                           header.is_chroma(plane) ? held.planes.data() : nullptr,
                           picture.tradeoff(plane, request.lambda, shades_, emphases_),
                           request.wants_decoded || (plane == 0 && header.colours() == 3)};
    coded[plane] = (planes_[plane].*method)(input, request.effort, stage);
    held.planes[plane] = std::move(coded[plane].decoded);
  };
  encode_plane(0, nth_stage(execution, 0, channels));
  // The chromas need the luma but not each other, so their serial steps can overlap.
  parallel_nested(header.colours() - 1, 2,
                  execution.stage(share_of(1, channels), share_of(header.colours(), channels)),
                  [&](std::size_t chroma, const Execution& stage) {
                    encode_plane(1 + static_cast<int>(chroma), stage);
                  });
  if (header.has_alpha()) encode_plane(channels - 1, nth_stage(execution, channels - 1, channels));
  for (const CodedPlane& plane : coded) write_symbols(plane.symbols, output);
  if (request.wants_decoded) apply_copies(copies_, held.planes);
  const Tradeoff luma = picture.tradeoff(0, request.lambda, shades_);
  return {std::move(output).finish(), {std::move(held), seam_step(luma.step_index, luma.profile)}};
}

}  // namespace pyfic::codec
