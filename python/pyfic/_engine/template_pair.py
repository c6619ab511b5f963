"""What `match_template` makes of its two arrays: planes, volumes, or pictures in colour."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyfic._base import checks
from pyfic._engine import values


class Pair:
    """An image and a template with their masks. Colours come last, and their masks are planes."""

    def __init__(
        self,
        image: NDArray[Any],
        template: NDArray[Any],
        image_mask: ArrayLike | None,
        mask: ArrayLike | None,
        channel_axis: int | None,
        are_pictures: tuple[bool, bool],
    ) -> None:
        if channel_axis is not None:
            image = _channels_last("image", image, channel_axis, are_pictures[0])
            template = _channels_last("template", template, channel_axis, are_pictures[1])
        self.image, self.template = image, template
        self.image_mask = _mask_of("image_mask", image_mask, image, "image", channel_axis)
        self.mask = _mask_of("mask", mask, template, "template", channel_axis)
        # An array beside a picture is one too, unless its colours could not be the picture's.
        are_alike = any(are_pictures) and _colours(image) == _colours(template)
        takes_colours = are_alike and max(image.ndim, template.ndim) == 3
        self.has_colours = channel_axis is not None or takes_colours
        if takes_colours:
            self._take_colours()
        self._check_shapes(all(are_pictures) and image.ndim == template.ndim)
        if not self.has_colours and image.ndim == 3:
            self.image_mask = _for_each_sample(self.image_mask, image)
            self.mask = _for_each_sample(self.mask, template)

    def _take_colours(self) -> None:
        count = _colours(self.template)
        template = np.atleast_3d(self.template)
        if self.mask is None and template.shape[2] > count:
            alpha = template[..., count]
            self.mask = (alpha > 0) & (alpha >= alpha.max() / 2)
        used = _used_colours(count, self.image_mask, self.mask)
        self.image, self.template = np.atleast_3d(self.image)[..., used], template[..., used]
        self.image_mask = _for_each_pixel(self.image_mask, used)
        self.mask = _for_each_pixel(self.mask, used)

    def _check_shapes(self, are_pictures: bool) -> None:
        image, template = self.image.shape, self.template.shape
        if len(image) != len(template):
            raise ValueError(
                "image and template must have as many dimensions, "
                f"not shapes {image} and {template}"
            )
        if (self.has_colours or are_pictures) and image[2:] != template[2:]:
            raise ValueError(
                f"image and template must have as many colours, not {image[2]} and {template[2]}"
            )
        if any(np.less(image, template)):
            raise ValueError(
                f"the template, of shape {template}, is larger than the image, of shape {image}"
            )


def _colours(picture: NDArray[Any]) -> int:
    """A second or a fourth channel is alpha."""
    channels = picture.shape[2] if picture.ndim == 3 else 1
    return channels - 1 if channels in (2, 4) else channels


def _used_colours(count: int, *masks: NDArray[Any] | None) -> slice | NDArray[np.intp]:
    """Return the colours that no mask of samples leaves out wholly, unless it would leave none."""
    is_used = np.ones(count, bool)
    for mask in masks:
        if mask is not None:
            remain = is_used & np.atleast_3d(mask)[..., :count].any((0, 1))
            is_used = remain if remain.any() else is_used
    # A slice spares the pictures a copy.
    return np.s_[:count] if is_used.all() else np.flatnonzero(is_used)


def _for_each_pixel(
    mask: NDArray[Any] | None, colours: slice | NDArray[np.intp]
) -> NDArray[Any] | None:
    """Return a mask as a plane. A pixel counts if all of these colours do."""
    if mask is None or mask.ndim == 2:
        return mask
    return np.asarray((mask if mask.shape[2] == 1 else mask[..., colours]).all(2))


def _channels_last(name: str, array: NDArray[Any], axis: int, is_picture: bool) -> NDArray[Any]:
    axis = checks.integer("channel_axis", axis, -3, 2)
    if is_picture:
        return np.atleast_3d(array)
    if array.ndim != 3:
        raise ValueError(
            f"with channel_axis, {name} must have three dimensions, not shape {array.shape}"
        )
    return np.moveaxis(array, axis, 2)


def _mask_of(
    name: str, mask: ArrayLike | None, array: NDArray[Any], owner: str, channel_axis: int | None
) -> NDArray[Any] | None:
    is_plane = channel_axis is not None or (mask is not None and np.ndim(mask) == 2)
    return values.mask_of(name, mask, array.shape[:2] if is_plane else array.shape, owner)


def _for_each_sample(mask: NDArray[Any] | None, array: NDArray[Any]) -> NDArray[Any] | None:
    return None if mask is None else np.broadcast_to(np.atleast_3d(mask), array.shape)
