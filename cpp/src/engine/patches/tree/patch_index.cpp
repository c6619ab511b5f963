#include "engine/patches/tree/patch_index.hpp"

#include "base/parallel.hpp"

namespace pyfic::patches {
namespace {

/// The keys that one task makes.
constexpr std::size_t kRun = 256;

std::vector<std::int16_t> shorts_of(const Problem& problem, const Pixels& pixels) {
  if (problem.search.metric != Metric::kSsd || !problem.has_small_byte_sums()) return {};
  const std::size_t size = shape_of(pixels).area() * pixels.channels;
  std::vector<std::int16_t> shorts(size + kByteSlack);
  std::copy_n(std::get<const std::uint8_t*>(pixels.data), size, shorts.begin());
  return shorts;
}

KeyMaker keys_for(const Problem& problem, const Cutout<double>& image,
                  const Cutout<double>& source) {
  double least = kInfinity;
  double most = -kInfinity;
  const auto widen = [&](const Cutout<double>& cutout, std::span<const std::uint8_t> mask) {
    for (int plane = 0; plane < cutout.planes(); ++plane) {
      const double* samples = cutout.at(plane, 0, 0);
      for (std::ptrdiff_t i = 0; i < cutout.plane_size(); ++i) {
        if (!mask.empty() && mask[i] == 0) continue;
        least = std::min(least, samples[i]);
        most = std::max(most, samples[i]);
      }
    }
  };
  widen(image, {});
  widen(source, problem.search.source_mask);
  return {problem, least, most};
}

bool are_equal(const Cutout<double>& source, Shape shape, Place a, Place b) {
  for (int plane = 0; plane < source.planes(); ++plane) {
    for (int y = 0; y < shape.height; ++y) {
      const double* row = source.at(plane, a.y + y, a.x);
      if (!std::equal(row, row + shape.width, source.at(plane, b.y + y, b.x))) return false;
    }
  }
  return true;
}

/// Numbers the distinct candidates, and moves their keys to the front. Equal ones have equal keys.
std::vector<std::uint32_t> number_distinct(const PatchIndex& index, Shape shape,
                                           std::vector<float>& keys, const Execution& execution) {
  const std::size_t count = index.candidates.size();
  std::vector<std::uint32_t> numbers(count);
  // A slot holds the latest original with its hash. Forgetting an earlier one costs only time.
  const int bits = std::bit_width(count) + 1;
  std::vector<std::uint32_t> slots(std::size_t{1} << bits, PatchIndex::kNoPoint);
  std::uint32_t distinct = 0;
  Ticker ticker(execution, std::ssize(numbers));
  for (std::size_t i = 0; i < count; ++i, ticker.tick()) {
    const float* key = &keys[i * kKeyLength];
    const Place place = index.candidates[i];
    // A centred key says nothing of the level.
    auto hash = std::bit_cast<std::uint64_t>(*index.source.at(0, place.y, place.x)) >> 32;
    for (int axis = 0; axis < kKeyLength; axis += 3)
      hash = (hash + std::bit_cast<std::uint32_t>(key[axis])) * 0x9E3779B97F4A7C15;
    std::uint32_t& slot = slots[hash >> (64 - bits)];
    if (slot != PatchIndex::kNoPoint &&
        are_equal(index.source, shape, place, index.candidates[slot])) {
      numbers[i] = numbers[slot];
      continue;
    }
    slot = static_cast<std::uint32_t>(i);
    if (distinct < i) std::copy_n(key, kKeyLength, &keys[std::size_t{distinct} * kKeyLength]);
    numbers[i] = distinct++;
  }
  keys.resize(std::size_t{distinct} * kKeyLength);
  return numbers;
}

}  // namespace

PatchIndex::PatchIndex(const Problem& problem, const Execution& execution)
    : corners(problem.corners),
      image(problem.image, problem.gain),
      source(problem.source, problem.gain),
      image_shorts(shorts_of(problem, problem.image)),
      source_shorts(shorts_of(problem, problem.source)),
      byte_layout{problem.shape.height, problem.shape.width * image.planes(),
                  image.stride() * image.planes(), source.stride() * image.planes()},
      keys(keys_for(problem, image, source)),
      points(shape_of(corners).area(), kNoPoint) {
  candidates.reserve(points.size());
  for (int y = 0; y < corners.height; ++y) {
    for (int x = 0; x < corners.width; ++x) {
      if (problem.is_candidate({y, x})) candidates.push_back({y, x});
    }
  }
  const auto runs = [](std::size_t count) { return (count + kRun - 1) / kRun; };
  const auto write_keys = [&](const Cutout<double>& cutout, std::size_t run,
                              std::vector<float>& rows, const auto& corner_of) {
    Patch patch(problem.search.metric, problem.shape, problem.source.channels);
    for (std::size_t i = run * kRun; i < std::min(rows.size() / kKeyLength, (run + 1) * kRun);
         ++i) {
      patch.load(cutout, corner_of(i));
      keys.write(patch, &rows[i * kKeyLength]);
    }
  };
  std::vector<float> rows(candidates.size() * kKeyLength);
  parallel_for(runs(candidates.size()), execution, [&](std::size_t run, Worker&) {
    write_keys(source, run, rows, [&](std::size_t i) { return candidates[i]; });
  });
  // One thread builds the tree while the others make the patches' keys.
  patch_keys.resize(problem.size() * kKeyLength);
  parallel_for(1 + runs(problem.size()), execution, [&](std::size_t task, Worker& worker) {
    if (task == 0) return build(problem.shape, rows, {1, [&](double) { worker.poll(); }});
    write_keys(image, task - 1, patch_keys, [&](std::size_t i) { return problem.place(i); });
  });
}

void PatchIndex::build(Shape shape, std::vector<float>& rows, const Execution& execution) {
  std::vector<std::uint32_t> numbers = number_distinct(*this, shape, rows, execution);
  std::vector<std::uint32_t> order;
  cells = KdCells<float>(rows, kKeyLength, kLeafKeys, order, execution, kLeafKeys);
  boxes = BoxTree(cells, order, rows);
  std::vector<std::uint32_t> point_of(order.size());
  for (std::uint32_t point = 0; point < order.size(); ++point) point_of[order[point]] = point;

  starts.resize(order.size() + 2);
  for (std::uint32_t& number : numbers) {
    number = point_of[number];
    ++starts[number + 2];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  copies.resize(candidates.size());
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    const auto [y, x] = copies[starts[numbers[i] + 1]++] = candidates[i];
    points[static_cast<std::size_t>(y) * corners.width + x] = numbers[i];
  }
  starts.pop_back();
  for (std::uint32_t point = 0; !source_shorts.empty() && point < point_count(); ++point)
    byte_points.push_back(
        byte_patch(source_shorts, byte_layout.source_stride, copies_of(point)[0]));
}

BytePatch PatchIndex::byte_patch(const std::vector<std::int16_t>& shorts, std::ptrdiff_t stride,
                                 Place corner) const {
  BytePatch patch{&shorts[corner.y * stride + std::ptrdiff_t{corner.x} * image.planes()], 0};
  for (int y = 0; y < byte_layout.rows; ++y) {
    const std::int16_t* row = patch.corner + y * stride;
    patch.energy += std::inner_product(row, row + byte_layout.length, row, 0);
  }
  return patch;
}

}  // namespace pyfic::patches
