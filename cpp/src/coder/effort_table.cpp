#include "coder/effort_table.hpp"

#include "engine/searches/table.hpp"

namespace pyfic::coder {
namespace {

// Each row adds what gained most for its time on the training photographs.
// clang-format off
constexpr std::array<Effort, 9> kEfforts{{
    // drafts, searches, first side, windows, reach, sides searched, tiny, hope, finds, isometries,
    // split
    {0, 1,  8, { 0,  0},  256, 8,  8, 1.50F, 0.60F, 1, 1, 80},
    {0, 1, 16, { 0,  0},  256, 4, 16, 1.50F, 0.60F, 1, 1, 64},
    {1, 1,  8, { 0,  0},  512, 4, 16, 1.50F, 0.55F, 1, 1, 60},
    {1, 1, 12, { 0,  0},  512, 2, 32, 1.50F, 0.45F, 1, 1, 56},
    {2, 1, 16, { 0,  0},  768, 2, 32, 1.50F, 0.30F, 1, 1, 52},
    {3, 1, 16, {32,  8}, 1024, 2, 32, 0.10F, 0.30F, 1, 1, 40},
    {5, 2, 16, {32,  8}, 1024, 2, 32, 0.01F, 0.30F, 1, 1, 32},
    {7, 3, 32, {32, 16}, 1536, 2, 32, 0.01F, 0.25F, 3, 1, 24},
    {9, 3, 32, {32, 32}, 2048, 2, 32, 0.01F, 0.20F, 6, 8, 20},
}};
// clang-format on

/// By Pace: by how much a search's reach is cut, so that its time stays near that of the trees.
constexpr std::array kReachDivisors{1, 3, 6};

}  // namespace

Effort effort_of(int level, std::string_view search) {
  require(level >= 1 && level <= std::ssize(kEfforts), "effort must be in 1..9");
  Effort effort = kEfforts[level - 1];
  effort.reach /= kReachDivisors[static_cast<int>(find_search(search).pace)];
  if (find_search(search).is_single) effort.finds = 1;
  return effort;
}

}  // namespace pyfic::coder
