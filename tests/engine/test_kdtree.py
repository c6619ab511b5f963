import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.spatial import cKDTree

import pyfic

RNG = np.random.default_rng(1)
CLOUDS = {
    "normal": RNG.normal(size=(3000, 16)),
    "line": RNG.normal(size=(2000, 1)),
    "wide": RNG.normal(size=(300, 70)),
    "duplicates": RNG.integers(0, 3, size=(2000, 4)).astype(float),
    "constant image": np.zeros((1000, 16)),
    "far from the origin": 1e12 + RNG.normal(size=(1000, 3)),
    "geometric": 2.0 ** np.arange(400)[:, None] * [1, -1],
    "one point": np.ones((1, 2)),
}


def queries_near(points):
    rng = np.random.default_rng(2)
    chosen = points[rng.integers(len(points), size=60)]
    return chosen + rng.normal(size=chosen.shape) * np.repeat([0, 0.3, 30], 20)[:, None]


@pytest.mark.parametrize("k", [1, 5, 100])
@pytest.mark.parametrize("name", CLOUDS)
def test_exact_queries_match_scipy(name, k):
    points = CLOUDS[name]
    queries = queries_near(points)
    distances, indices = pyfic.KdTree(points).query(queries, k=k)
    expected, expected_indices = cKDTree(points).query(queries, k=k)
    np.testing.assert_allclose(distances, expected, rtol=1e-12)
    assert indices.shape == expected_indices.shape
    if name in ("normal", "line", "wide", "one point"):  # The others have ties.
        np.testing.assert_array_equal(indices, expected_indices)


@pytest.mark.parametrize("epsilon", [0, 0.1, 1, 9, 1e30])
@pytest.mark.parametrize("name", [name for name in CLOUDS if name != "one point"])
def test_neighbours_are_distinct_and_within_the_guarantee(name, epsilon):
    points = CLOUDS[name]
    queries = queries_near(points)
    distances, indices = pyfic.KdTree(points).query(queries, k=40, epsilon=epsilon)
    true, _ = cKDTree(points).query(queries, k=40)
    assert (distances / (1 + epsilon) <= true * (1 + 1e-12)).all()
    np.testing.assert_allclose(
        distances, np.linalg.norm(points[indices] - queries[:, None], axis=2), rtol=1e-12
    )
    assert (np.diff(distances) >= 0).all()
    assert all(len(set(row)) == 40 for row in indices)


def test_epsilon_is_used():
    tree = pyfic.KdTree(CLOUDS["normal"])
    queries = np.random.default_rng(3).normal(size=(200, 16))
    assert tree.query(queries, epsilon=9)[0].sum() > tree.query(queries)[0].sum()


@settings(max_examples=40, deadline=None)
@given(arrays(float, st.tuples(st.integers(1, 150), st.integers(1, 4)), elements=st.floats(-9, 9)))
def test_any_points_match_a_full_search(points):
    queries = points[:10] + 0.25
    expected = np.linalg.norm(queries[:, None] - points, axis=2).min(axis=1)
    np.testing.assert_allclose(pyfic.KdTree(points).query(queries)[0], expected, rtol=1e-12)


@pytest.mark.parametrize("shape", [(3,), (0, 3), (2, 4, 3)])
@pytest.mark.parametrize("k", [1, 2])
def test_results_are_shaped_as_by_scipy(shape, k):
    points = np.eye(3)
    ours = pyfic.KdTree(points).query(np.ones(shape), k)
    theirs = cKDTree(points).query(np.ones(shape), k)
    assert [np.shape(part) for part in ours] == [np.shape(part) for part in theirs]


def test_an_empty_tree_has_only_missing_neighbours():
    assert pyfic.KdTree(np.empty((0, 2))).query([0, 0]) == (np.inf, 0)


def test_answers_survive_threads_pickling_and_changes_to_the_input():
    points = CLOUDS["duplicates"].copy()
    queries = np.random.default_rng(4).normal(size=(1000, 4))
    tree = pyfic.KdTree(points)
    expected = tree.query(queries, 3, 1.0, threads=1)
    points[:] = 0
    copy = pickle.loads(pickle.dumps(tree))
    np.testing.assert_array_equal(copy.query(queries, 3, 1.0, threads=3), expected)


@pytest.mark.parametrize(
    ("points", "error"),
    [
        ([1, 2], ValueError),
        ([[1, 2], [3]], ValueError),
        (np.empty((3, 0)), ValueError),
        ([[np.nan]], ValueError),
        ([[1e200]], ValueError),
        ([["a"]], TypeError),
        ([[1j]], TypeError),
    ],
)
def test_bad_points_are_named(points, error):
    with pytest.raises(error, match="points"):
        pyfic.KdTree(points)


@pytest.mark.parametrize(
    ("name", "value"),
    [("queries", [1, 2, 3]), ("queries", 1), ("queries", [np.inf, 0]), ("k", 0), ("epsilon", -1)],
)
def test_bad_query_arguments_are_named(name, value):
    with pytest.raises(ValueError, match=f"^{name} "):
        pyfic.KdTree(np.eye(2)).query(**{"queries": [0, 0], name: value})
