"""Pictures in and out: arrays, Pillow's images and image files, as a viewer shows them."""

from pyfic._pictures.loading import ImageLike, Picture, grey_plane, load, load_gray, load_values
from pyfic._pictures.saving import save

__all__ = ["ImageLike", "Picture", "grey_plane", "load", "load_gray", "load_values", "save"]
