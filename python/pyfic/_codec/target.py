"""What the encoder aims for: one of quality, bpp and psnr, at some effort."""

import decimal
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from pyfic import _core
from pyfic._base import checks
from pyfic._base.progress import Callback
from pyfic._base.warnings import warn
from pyfic._codec.coder import Coder
from pyfic._pictures.arrays import Samples
from pyfic._workbench.fit import objection

DEFAULT_QUALITY = 75
DEFAULT_EFFORT = 5
TUNES = ("eye", "psnr")
# More than any stream takes; it keeps the count of bytes within the core's integers.
_AMPLE_BPP = 1e6


@dataclass(frozen=True)
class Target:
    """A user's options, checked."""

    name: str
    value: float
    effort: int
    # The fractal coder, if that is to be used, and whether it may take its partition as it is.
    coder: Coder | None = None
    is_implied: bool = False
    # None leaves the choice to the core.
    tune: str | None = None

    @classmethod
    def of(
        cls,
        quality: object = None,
        bpp: object = None,
        psnr: object = None,
        effort: object = DEFAULT_EFFORT,
        tune: object = None,
        coder: Coder | None = None,
    ) -> "Target":
        """Check the options and return their target."""
        options = {"quality": quality, "bpp": bpp, "psnr": psnr}
        given = [name for name, value in options.items() if value is not None]
        if len(given) > 1:
            raise ValueError(f"give only one of quality, bpp and psnr, not {' and '.join(given)}")
        if not given:
            name, value = "quality", float(DEFAULT_QUALITY)
        elif (name := given[0]) == "quality":
            value = checks.real(name, quality, 0, 100)
        else:
            value = checks.positive(name, options[name])
        level = checks.integer("effort", effort, 1, 9)
        if tune is not None and (not isinstance(tune, str) or tune not in TUNES):
            raise ValueError(f"tune must be 'eye' or 'psnr', not {tune!r}")
        if coder and tune == "eye":
            raise ValueError("tune='eye' is the codec's; the fractal coder minimizes squared error")
        if coder and coder.search and (reason := objection(coder.search, coder.partition)):
            warn(f"{reason}: 'exact' runs in its place")
            coder = replace(coder, search="exact")
        return cls(name, value, level, coder or None, bool(coder) and not given, tune)

    def options(self) -> dict[str, float | str]:
        """Return the arguments of `of` that give this target, as JSON can hold them."""
        value = int(self.value) if self.value.is_integer() else self.value
        options: dict[str, float | str] = {self.name: value, "effort": self.effort}
        return options | {"tune": self.tune} if self.tune else options

    def room(self, pixels: float, overhead: float) -> float:
        """Return the most bytes that a stream may take beside `overhead`."""
        if self.name != "bpp":
            return math.inf
        return max(0, math.floor(min(self.value, _AMPLE_BPP) * pixels / 8 - overhead))

    def encode(
        self,
        samples: Samples,
        *,
        pixels: float,
        overhead: float,
        optional: int = 0,
        threads: int,
        progress: Callback | None = None,
        reserved: Sequence[int] = (),
        gamma: float | None = None,
    ) -> bytes:
        """Return the core's stream. bpp counts it and `overhead` bytes against `pixels`.

        It leaves room for `optional` bytes more, unless no stream is that small.
        Exactly the samples that have a `reserved` value come back with it.
        """
        unit, values = self.name, [self.value]
        if unit == "bpp":
            unit, values = "bytes", [self.room(pixels, overhead)]
            if optional and (tighter := self.room(pixels, overhead + optional)):
                values.insert(0, tighter)
                progress = progress and _never_falling(progress)
        for value in values:
            try:
                if self.coder:
                    aim = None if self.is_implied else unit
                    return self.coder.encode(samples, aim, value, self.effort, threads, progress)
                return _core.encode(
                    samples,
                    unit,
                    value,
                    self.effort,
                    threads,
                    progress,
                    tune=self.tune,
                    reserved=list(reserved),
                    gamma=gamma,
                )
            except _core.UnreachableTarget as error:
                nearest = error.args[0]
        if unit == "bytes":
            # Half a bit more, so that the figure still yields enough bytes after rounding down.
            bpp = (8 * (nearest + overhead) + 0.5) / pixels
            bound = f"the lowest is bpp={_four_digits(bpp, decimal.ROUND_CEILING)}"
            if overhead > nearest + 64:
                bound += "; most of that is metadata, which the strip option drops"
        else:
            bound = f"the highest is psnr={_four_digits(nearest, decimal.ROUND_FLOOR)}"
        raise ValueError(f"{self.name}={self.value:g} cannot be met for this picture: {bound}")


def _never_falling(progress: Callback) -> Callback:
    """Return a callback that a second attempt does not set back."""
    most = 0.0

    def report(done: float) -> None:
        nonlocal most
        most = max(most, done)
        progress(most)

    return report


def _four_digits(value: float, rounding: str) -> str:
    return f"{decimal.Context(4, rounding).create_decimal_from_float(value):f}"
