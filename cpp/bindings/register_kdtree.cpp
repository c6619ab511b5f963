#include <algorithm>
#include <cmath>
#include <limits>

#include "base/parallel.hpp"
#include "bindings.hpp"
#include "pyfic/kdtree.hpp"

namespace pyfic::bindings {
namespace {

using Tree = KdTree<double>;

Tree build(const Array<double>& points) {
  const View<const double> rows = view_of(points);
  const std::span<const double> values(rows.data, static_cast<std::size_t>(points.size()));
  return run(1, py::none(),
             [&](const Execution& execution) { return Tree(values, rows.width, execution); });
}

/// Missing neighbours are infinitely far and have the index tree.size(), as in SciPy.
py::tuple query(const Tree& tree, const Array<double>& queries, py::ssize_t k, double epsilon,
                int threads) {
  const View<const double> points = view_of(queries);
  if (points.width != tree.dimensions()) throw py::value_error("queries have the wrong width");
  Array<double> distances({queries.shape(0), k});
  Array<std::int64_t> indices({queries.shape(0), k});
  const View<double> distance_rows{distances.mutable_data(), points.height, 0, k};
  const View<std::int64_t> index_rows{indices.mutable_data(), points.height, 0, k};

  run(threads, py::none(), [&](const Execution& execution) {
    // A task stays short even if each of its queries has to read the whole tree.
    const std::size_t batch = std::clamp<std::size_t>((1U << 28) / tree.bytes(), 1, 256);
    parallel_runs(points.height, batch, execution, [&](int first, int last, Worker&) {
      Tree::Workspace workspace(tree);
      std::vector<Tree::Neighbor> nearest(std::min(static_cast<std::size_t>(k), tree.size()));
      for (int row = first; row < last; ++row) {
        double* distance = distance_rows.row(row);
        std::int64_t* index = index_rows.row(row);
        std::fill_n(distance, k, std::numeric_limits<double>::infinity());
        std::fill_n(index, k, static_cast<std::int64_t>(tree.size()));
        for (const auto& found : tree.query(points.row(row), nearest, {epsilon}, workspace)) {
          *distance++ = std::sqrt(found.squared_distance);
          *index++ = found.index;
        }
      }
    });
  });
  return py::make_tuple(distances, indices);
}

}  // namespace

void register_kdtree(py::module_& module) {
  py::class_<Tree>(module, "KdTree").def(py::init(&build)).def("query", &query);
}

}  // namespace pyfic::bindings
