"""The searches that have options. Each one's name, as a string, gives its defaults."""

from dataclasses import asdict, dataclass
from typing import ClassVar

from pyfic import _core
from pyfic._base import checks, limits
from pyfic._engine.model import store

_MAX_COUNT = 2**31 - 1


@dataclass(frozen=True)
class SearchOptions:
    """A search with options. The core reads each field that is not None, by name, as a number."""

    name: ClassVar[str]


def name_and_options(search: object) -> tuple[str, dict[str, float]]:
    """Return what the core needs to know of a `search=` argument."""
    if isinstance(search, SearchOptions):
        fields = asdict(search).items()
        return search.name, {name: float(value) for name, value in fields if value is not None}
    if not isinstance(search, str):
        raise TypeError(f"search must be a name or a search's options, not {type(search).__name__}")
    if search not in _core.search_names():
        raise ValueError(f"search must be one of {', '.join(_core.search_names())}, not {search!r}")
    return search, {}


@dataclass(frozen=True)
class Ann(SearchOptions):
    """Tong and Wong's search: a kd-tree of the domains, queried for each quantized scale.

    Parameters
    ----------
    epsilon : float
        The block that is found lies at most ``1 + epsilon`` times as far from the range as the
        nearest. Larger is faster. At 0 the search is exact, for ranges smaller than twice
        `feature_size`.
    adaptive : bool
        Gives a range of standard deviation x the tolerance ``epsilon * mean(sqrt(X)) / sqrt(x)``,
        with the mean over all ranges of its size, so that the effort goes where the error is.
    feature_size : int, optional
        Blocks of twice this side or more are down-filtered to it for the tree, and what the tree
        finds is scored at full size. By default, the side of the partition's smallest square.

    Examples
    --------
    >>> import numpy as np, pyfic
    >>> image = np.random.default_rng(0).integers(0, 256, (32, 32), np.uint8)
    >>> pyfic.fit(image, search=pyfic.Ann(epsilon=0)) == pyfic.fit(image, search="exact")
    True
    """

    name: ClassVar[str] = "ann"
    epsilon: float = 3.0
    adaptive: bool = True
    feature_size: int | None = None

    def __post_init__(self) -> None:
        store(
            self,
            epsilon=checks.real("epsilon", self.epsilon, 0),
            adaptive=checks.flag("adaptive", self.adaptive),
        )
        if self.feature_size is not None:
            size = checks.integer("feature_size", self.feature_size, 2, limits.MAX_SIDE)
            store(self, feature_size=size)


@dataclass(frozen=True)
class Saupe(SearchOptions):
    """Saupe's search: the nearest normalized domains, of both signs, rescored with quantization.

    Parameters
    ----------
    neighbors : int
        How many domains to rescore for each isometry, and each sign that the quantizer has.
    epsilon : float
        Each is at most ``1 + epsilon`` times as far as the true neighbour of its rank.
    feature_size : int
        Blocks of twice this side or more are down-filtered to it for the tree; from 2 to 16.

    Examples
    --------
    >>> import numpy as np, pyfic
    >>> image = np.random.default_rng(0).integers(0, 256, (32, 32), np.uint8)
    >>> few, many = (pyfic.fit(image, search=pyfic.Saupe(neighbors=k)) for k in (1, 20))
    >>> bool(many.maps["error"].sum() < few.maps["error"].sum())
    True
    """

    name: ClassVar[str] = "saupe"
    neighbors: int = 10
    epsilon: float = 3.0
    feature_size: int = 4

    def __post_init__(self) -> None:
        store(
            self,
            neighbors=checks.integer("neighbors", self.neighbors, 1, _MAX_COUNT),
            epsilon=checks.real("epsilon", self.epsilon, 0),
            feature_size=checks.integer("feature_size", self.feature_size, 2, 16),
        )


@dataclass(frozen=True)
class Angular(SearchOptions):
    """Wohlberg and de Jager's exact search: domains in clusters, ruled out by their angles.

    Parameters
    ----------
    clusters : int, optional
        By default the square root of the number of domains, but at most one for every four ranges.
        It changes the work done, and never the maps.
    threshold : float, optional
        The paper's own rule, in place of `clusters`: a domain joins the first centre within this
        many degrees, and centres are added until all have joined. By default each goes to its
        nearest centre. Small thresholds make a cluster of nearly every domain, which is slow.

    Examples
    --------
    >>> import numpy as np, pyfic
    >>> image = np.random.default_rng(0).integers(0, 256, (32, 32), np.uint8)
    >>> pyfic.fit(image, search=pyfic.Angular(clusters=8)) == pyfic.fit(image, search="exact")
    True
    """

    name: ClassVar[str] = "angular"
    clusters: int | None = None
    threshold: float | None = None

    def __post_init__(self) -> None:
        if self.threshold is not None:
            if self.clusters is not None:
                raise ValueError("give clusters or threshold, not both")
            store(self, threshold=checks.real("threshold", self.threshold, 1, 90))
        if self.clusters is not None:
            store(self, clusters=checks.integer("clusters", self.clusters, 1, _MAX_COUNT))


@dataclass(frozen=True)
class Histogram(SearchOptions):
    """Amram and Blanc-Talon's search: scores the domains whose histograms include the range's.

    Each block is normalized to zero mean and unit standard deviation.

    Parameters
    ----------
    bins : int
        From 2 to 16. They share -2..2 evenly, and the outer two take what lies beyond.
    overlap : float, optional
        A domain's value also counts in every bin within this many standard deviations. Larger is
        slower and better. By default ``1.4 / pixels**0.375``, which is about 0.5 for a range of
        4 × 4, 0.3 for 8 × 8 and 0.18 for 16 × 16.
    thinning : bool
        If fewer than a sixteenth of the domains include a range, thin its histogram until that many
        do. The paper does not; a range that no domain includes then takes the flattest.

    Examples
    --------
    >>> import numpy as np, pyfic
    >>> image = np.random.default_rng(0).integers(0, 256, (32, 32), np.uint8)
    >>> pyfic.fit(image, search=pyfic.Histogram(overlap=10)) == pyfic.fit(image, search="exact")
    True
    """

    name: ClassVar[str] = "histogram"
    bins: int = 16
    overlap: float | None = None
    thinning: bool = True

    def __post_init__(self) -> None:
        store(
            self,
            bins=checks.integer("bins", self.bins, 2, 16),
            thinning=checks.flag("thinning", self.thinning),
        )
        if self.overlap is not None:
            store(self, overlap=checks.real("overlap", self.overlap, 0, 100))


@dataclass(frozen=True)
class Mae(SearchOptions):
    """Ma, Au and Liou's search: normalized blocks, compared by their absolute error.

    Parameters
    ----------
    scale_test : bool
        Keep a closer domain only if it still promises less error at a scale that the quantizer
        has. In the paper the least absolute error simply wins.
    least_squares : bool
        Fit the winner's scale by least squares, as the paper's modified step 3 does. Otherwise
        the scale is the ratio of the two standard deviations, as in the method as first given.

    Examples
    --------
    >>> import numpy as np, pyfic
    >>> image = np.random.default_rng(0).integers(0, 256, (32, 32), np.uint8)
    >>> pyfic.fit(image, search=pyfic.Mae(scale_test=False))
    <FractalCode of 32 x 32 pixels in 16 ranges>
    """

    name: ClassVar[str] = "mae"
    scale_test: bool = True
    least_squares: bool = True

    def __post_init__(self) -> None:
        store(
            self,
            scale_test=checks.flag("scale_test", self.scale_test),
            least_squares=checks.flag("least_squares", self.least_squares),
        )
