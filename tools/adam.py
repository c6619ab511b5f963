"""Descent by Adam (Kingma and Ba, "Adam: A Method for Stochastic Optimization")."""

import numpy as np
from numpy.typing import NDArray

Weights = dict[str, NDArray[np.float32]]


class Adam:
    """Moves weights in place, at a pace that falls to nearly nothing over `steps`."""

    def __init__(self, weights: Weights, steps: int, rate: float) -> None:
        self._weights, self._steps, self._rate = weights, steps, rate
        self._means = {name: np.zeros_like(values) for name, values in weights.items()}
        self._squares = {name: np.zeros_like(values) for name, values in weights.items()}
        self._step = 0

    def step(self, slopes: Weights) -> None:
        """Take one step against the gradient."""
        self._step += 1
        pace = self._rate * min(1, self._step / 100) * (1.02 - self._step / self._steps)
        for name, slope in slopes.items():
            self._means[name] += 0.1 * (slope - self._means[name])
            self._squares[name] += 0.01 * (slope**2 - self._squares[name])
            size = np.sqrt(self._squares[name] / (1 - 0.99**self._step)) + 0.05
            self._weights[name] -= pace * (self._means[name] / size + 0.01 * self._weights[name])
