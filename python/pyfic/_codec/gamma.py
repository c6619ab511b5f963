"""The gamma that a picture's tags state, for the eye's tune."""

import math
import struct

import numpy as np

from pyfic._pictures.metadata import Metadata

# The transfer functions of ITU-T H.273 that are powers, and not near sRGB's.
_CICP_GAMMAS = {5: 1 / 2.8, 8: 1.0, 17: 1 / 2.6}
_CICP_UNSPECIFIED = 2
_ICC_HEADER_BYTES = 128
# How many parameters each of ICC's parametric curves has.
_PARAMETER_COUNTS = {0: 1, 1: 3, 2: 4, 3: 5, 4: 7}


def stated_gamma(metadata: Metadata) -> float | None:
    """Return the power of light that the samples are, from the tag that PNG ranks highest."""
    if metadata.cicp and metadata.cicp[1] != _CICP_UNSPECIFIED:
        return _CICP_GAMMAS.get(metadata.cicp[1])
    if metadata.icc_profile:
        try:
            light = _light_at_half(metadata.icc_profile)
        except (struct.error, LookupError, ValueError, OverflowError):
            return None  # A profile is stored as it is, whether or not it has a curve to read.
        return math.log(0.5) / math.log(light) if 0 < light < 1 else None
    return metadata.gamma or None


def _light_at_half(profile: bytes) -> float:
    """Return what the grey or the green curve makes of half the range."""
    (count,) = struct.unpack_from(">I", profile, _ICC_HEADER_BYTES)
    table = profile[_ICC_HEADER_BYTES + 4 :][: 12 * count]
    offsets = dict(struct.iter_unpack(">4sI4x", table))
    curve = profile[offsets.get(b"kTRC") or offsets[b"gTRC"] :]
    if curve.startswith(b"curv"):
        (length,) = struct.unpack_from(">I", curve, 8)
        points = np.frombuffer(curve, ">u2", length, 12)
        if length < 2:
            return math.pow(0.5, points[0] / 256) if length else 0.5
        return float(np.interp(0.5, np.linspace(0, 1, length), points)) / 65535
    if not curve.startswith(b"para"):
        raise ValueError("unknown type of curve")
    (form,) = struct.unpack_from(">H", curve, 8)
    given: list[float] = [
        value / 65536 for value in struct.unpack_from(f">{_PARAMETER_COUNTS[form]}i", curve, 12)
    ]
    # Named as in the ICC specification.
    g, a, b, c, d, e, f = given + [1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0][len(given) :]
    if d > 0.5:
        return c / 2 + f
    return math.pow(a / 2 + b, g) + (c if form == 2 else e)
