"""Image decoding within the size limits, and the perceptual hash."""

import io
import warnings

import imagehash
import numpy as np
from PIL import Image, ImageOps

from modbot.errors import Refused
from modbot.judging.images.limits import FORMATS, check_size

_LONGEST_SIDE = 1600
_LEAST_DETAIL = 0.03
"""The share of pixels that must stand out from the background. Below it, a hash is mostly noise."""


def decode(data: bytes) -> Image.Image:
    """The first frame, upright and scaled down."""
    warnings.filterwarnings("ignore", category=Image.DecompressionBombWarning)  # See `MOST_PIXELS`.
    try:
        with Image.open(io.BytesIO(data), formats=FORMATS) as file:  # This reads only the header.
            check_size(len(data), *file.size)
            file.draft("RGB", (_LONGEST_SIDE, _LONGEST_SIDE))
            image = ImageOps.exif_transpose(file).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise Refused("The file is not an image that can be read.") from None
    image.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    # On a light grey, both black and white writing on a transparent ground can be read.
    return Image.alpha_composite(Image.new("RGBA", image.size, "#b0b0b0"), image).convert("RGB")


def look_of(image: Image.Image) -> str:
    """A hash of 256 bits in hex, or nothing for an image that is nearly blank."""
    grey = np.asarray(image.convert("L").resize((64, 64)), dtype=float)
    if np.mean(np.abs(grey - np.median(grey)) > 12) < _LEAST_DETAIL:
        return ""
    return str(imagehash.phash(image, hash_size=16))
