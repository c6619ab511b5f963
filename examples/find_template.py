"""Print every place where a picture shows a template, whatever the light there.

python examples/find_template.py PICTURE TEMPLATE
"""

import sys
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from shared import read

import pyfic

LEAST_SCORE = 0.9


def find(
    picture: NDArray[np.uint8], template: NDArray[np.uint8]
) -> Iterator[tuple[int, int, float]]:
    """Yield the corner y, x and the score of each match, the best first."""
    scores = pyfic.match_template(picture.mean(2), template.mean(2))
    down, across = (side // 2 for side in template.shape[:2])
    while scores.max() >= LEAST_SCORE:
        y, x = divmod(int(scores.argmax()), scores.shape[1])
        yield y, x, float(scores[y, x])
        scores[max(y - down, 0) : y + down + 1, max(x - across, 0) : x + across + 1] = -1


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    for match in find(read(sys.argv[1]), read(sys.argv[2])):
        print("y={} x={} score={:.3f}".format(*match))
