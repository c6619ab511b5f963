"""scikit-image's `match_template`, on the engine's transforms."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyfic import _core
from pyfic._base import checks
from pyfic._base.progress import Progress, reporting
from pyfic._engine import values
from pyfic._engine.forecast import Forecast
from pyfic._engine.template_pair import Pair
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
    image_mask: ArrayLike | None = None,
    min_overlap: float = 0.3,
    channel_axis: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> NDArray[np.floating]:
    """Return the correlation coefficient of a template with each part of an image.

    This takes the arguments of `skimage.feature.match_template`, and gives its shapes and dtypes.

    Parameters
    ----------
    image, template : array_like, PIL image, path or binary file
        Arrays have two dimensions or three, and the template is nowhere larger than the image.
        Without `channel_axis`, the third is an axis like the others. A path, a file or a Pillow
        image is a picture: its colours are centred one by one, its alpha is no colour, and a
        template's pixels count where they are at least half as opaque as its most opaque one.
    pad_input : bool
        If true, the result has the image's shape and a score lies at the template's centre.
        Otherwise it lies at the template's first corner, and only whole overlaps are scored.
    mode, constant_values
        How the image is padded, as for `numpy.pad`.
    mask : array_like of bool, optional
        Of the template's shape: the samples that count. The others may be NaN. For a colour
        template it may also be (height, width). It takes the place of the template's alpha.
    image_mask : array_like of bool, optional
        The same for the image. A score is then over the samples that count on both sides, means
        and norms included. Padding counts if it is constant, or copies samples that count.
    min_overlap : float
        The score is 0 where `image_mask` leaves less than this share of the template's samples.
    channel_axis : int, optional
        The colour axis of both arrays. Each channel is centred by itself, as by OpenCV's
        ``TM_CCOEFF_NORMED``. The masks are then (height, width), and the result has no such axis.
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
    dtype = np.float32 if picture.dtype.str[1:] in ("f2", "f4") else np.float64
    are_pictures = values.is_picture(image), values.is_picture(template)
    pair = Pair(picture, pattern, image_mask, mask, channel_axis, are_pictures)
    overlap = checks.real("min_overlap", min_overlap, 0, 1)
    workers = checks.thread_count(threads)
    if pad_input:
        sides = (*pair.template.shape[:2], 0) if pair.has_colours else pair.template.shape
        pair.image = _padded(pair.image, sides, dtype, mode, constant_values)
        if pair.image_mask is not None:
            pair.image_mask = _padded_mask(pair.image_mask, sides, mode)
    elif mode != "constant":
        np.pad([0.0], 1, mode)  # A wrong mode is an error even where it has no effect.
    with reporting(progress, "matching") as callback:
        forecast = Forecast(f"match_template on shape {picture.shape}", "a smaller image", callback)
        scores = _scores(pair, overlap, workers, forecast)
    if pair.has_colours and channel_axis is None and picture.ndim == 3:
        # Pictures keep the third axis that scikit-image gives their arrays.
        spare = picture.shape[2] - (1 if pad_input else np.atleast_3d(pattern).shape[2])
        scores = np.broadcast_to(scores[..., None], (*scores.shape, max(spare, 0) + 1))
    return np.require(scores, dtype, ["C", "W"])


def _scores(pair: Pair, overlap: float, workers: int, forecast: Forecast) -> NDArray[np.float64]:
    # The core transforms two axes and steps along the third, which had best be the shortest.
    is_volume = pair.image.ndim == 3 and not pair.has_colours
    axis = 2 - int(np.argmin(pair.image.shape[::-1])) if is_volume else 2

    def turned(array: NDArray[Any]) -> NDArray[Any]:
        return np.moveaxis(np.atleast_3d(array), axis, 2)

    pixels, wanted = (values.for_core(turned(array)) for array in (pair.image, pair.template))
    flags, image_flags = (
        None if mask is None else values.flags_of(turned(mask))
        for mask in (pair.mask, pair.image_mask)
    )
    height, width, depth = np.subtract(pixels.shape, wanted.shape) + 1
    scores = np.empty((depth, height, width))
    options = pair.has_colours, overlap
    _core.match_template(pixels, wanted, flags, image_flags, *options, scores, workers, forecast)
    return np.moveaxis(scores, 0, axis) if is_volume else scores.reshape(height, width)


def _padded_mask(mask: NDArray[Any], sides: tuple[int, ...], mode: Any) -> NDArray[Any]:
    """Padding that is computed from many samples does not count, as some of those may not."""
    own_mode = mode if mode in _COPYING_MODES else "constant"
    return _padded(mask.astype(bool), sides[: mask.ndim], bool, own_mode, mode == "constant")


def _padded(
    image: NDArray[Any], sides: tuple[int, ...], dtype: type, mode: Any, constant_values: ArrayLike
) -> NDArray[Any]:
    """Return the image with room for a template of `sides` to be centred on each sample.

    An axis with a side of 0 stays as it is.
    """
    is_zero = mode == "constant" and not np.any(constant_values)
    if not is_zero and mode not in _COPYING_MODES:
        image = image.astype(dtype, copy=False)
    # Ramps depend on their length, which is a whole side in scikit-image.
    options: dict[str, Any] = {"constant_values": constant_values} if mode == "constant" else {}
    padded: NDArray[Any] = np.pad(image, [(side, side) for side in sides], mode, **options)
    return padded[
        tuple(slice((side + 1) // 2, -(side // 2) - 1 if side else None) for side in sides)
    ]
