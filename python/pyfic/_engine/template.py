"""scikit-image's `match_template`, on the engine's transforms."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyfic import _core
from pyfic._base import checks
from pyfic._base.progress import Progress, reporting
from pyfic._engine import values
from pyfic._engine.forecast import Forecast
from pyfic._pictures import ImageLike

# These only copy samples, so they need no floats.
_COPYING_MODES = ("edge", "reflect", "symmetric", "wrap")


def match_template(
    image: ImageLike,
    template: ImageLike,
    pad_input: bool = False,
    mode: Any = "constant",
    constant_values: ArrayLike = 0,
    *,
    mask: ArrayLike | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> NDArray[np.floating]:
    """Return the correlation coefficient of a template with each part of an image.

    This takes the arguments of `skimage.feature.match_template`, and gives its shapes and dtypes.

    Parameters
    ----------
    image, template : array_like, PIL image, path or binary file
        Both in two dimensions or both in three, where colour is just the third. The template may
        not be larger than the image along any.
    pad_input : bool
        If true, the result has the image's shape and a score lies at the template's centre.
        Otherwise it lies at the template's first corner, and only whole overlaps are scored.
    mode, constant_values
        How the image is padded, as for `numpy.pad`.
    mask : array_like of bool, optional
        Of the template's shape: the samples that count. The others may be NaN. For a colour
        template it may also be (height, width).
    threads : int, optional
        By default, every core.
    progress : callable or bool, optional
        A function to call with the fraction done, or True for a bar on a terminal.

    Returns
    -------
    ndarray
        Scores from -1 to 1, within 0.001 of exact, and 0 where the part or the template is flat.
        They are float32 for an image of float16 or float32, and otherwise float64.

    Examples
    --------
    >>> import numpy as np, pyfic
    >>> image = np.random.default_rng(0).integers(0, 256, (64, 80), np.uint8)
    >>> scores = pyfic.match_template(image, image[20:36, 30:46])
    >>> scores.shape, divmod(int(scores.argmax()), 65)
    ((49, 65), (20, 30))
    """
    picture, pattern = values.array_of("image", image), values.array_of("template", template)
    values.warn_of_mixed_layouts(image=image, template=template)
    if picture.ndim != pattern.ndim:
        raise ValueError(
            f"image and template must have as many dimensions, not shapes {picture.shape} and "
            f"{pattern.shape}"
        )
    if any(np.less(picture.shape, pattern.shape)):
        raise ValueError(
            f"the template, of shape {pattern.shape}, is larger than the image, of shape "
            f"{picture.shape}"
        )
    if mask is not None and np.ndim(mask) == 2 and pattern.ndim == 3:
        mask = np.asarray(mask)[..., None].repeat(pattern.shape[2], 2)
    flags = values.flags_of("mask", mask, pattern.shape, "template")
    workers = checks.thread_count(threads)
    dtype = np.float32 if picture.dtype.str[1:] in ("f2", "f4") else np.float64
    if pad_input:
        picture = _padded(picture, pattern.shape, dtype, mode, constant_values)
    elif mode != "constant":
        np.pad([0.0], 1, mode)  # A wrong mode is an error even where it has no effect.

    # The core transforms two axes and steps along the third, which had best be the shortest.
    axis = 2 if picture.ndim == 2 else 2 - int(np.argmin(picture.shape[::-1]))
    arrays = [np.moveaxis(np.atleast_3d(array), axis, 2) for array in (picture, pattern)]
    if flags is not None:
        flags = np.ascontiguousarray(np.moveaxis(np.atleast_3d(flags), axis, 2))
    height, width, depth = np.subtract(arrays[0].shape, arrays[1].shape) + 1
    scores = np.empty((depth, height, width))
    with reporting(progress, "matching") as callback:
        forecast = Forecast(f"match_template on shape {picture.shape}", "a smaller image", callback)
        pixels, wanted = map(values.for_core, arrays)
        _core.match_template(pixels, wanted, flags, scores, workers, forecast)
    return np.ascontiguousarray(
        scores[0] if picture.ndim == 2 else np.moveaxis(scores, 0, axis), dtype
    )


def _padded(
    image: NDArray[Any], sides: tuple[int, ...], dtype: type, mode: Any, constant_values: ArrayLike
) -> NDArray[Any]:
    """Return the image with room for a template of `sides` to be centred on each sample."""
    is_zero = mode == "constant" and not np.any(constant_values)
    if not is_zero and mode not in _COPYING_MODES:
        image = image.astype(dtype, copy=False)
    # Ramps depend on their length, which is a whole side in scikit-image.
    options: dict[str, Any] = {"constant_values": constant_values} if mode == "constant" else {}
    padded: NDArray[Any] = np.pad(image, [(side, side) for side in sides], mode, **options)
    return padded[tuple(slice((side + 1) // 2, -(side // 2) - 1) for side in sides)]
