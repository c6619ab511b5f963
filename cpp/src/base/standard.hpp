#pragma once

// The parts of the standard library that are used all over the core. Every private header leads
// here, so a file includes only the rarer ones itself.
//
// Files are compiled together, in groups that depend on the machine's cores. With a list in each
// file, one that was incomplete would fail on some machines only.

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <functional>
#include <limits>
#include <map>
#include <memory>
#include <numbers>
#include <numeric>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>
