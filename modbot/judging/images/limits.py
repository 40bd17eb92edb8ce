"""Which files count as images, and how large they may be."""

from modbot.errors import Refused
from modbot.values.chat import Attachment, Message

MOST_BYTES = 10 * 2**20
MOST_PIXELS = 25_000_000
FORMATS = ("JPEG", "PNG", "WEBP", "GIF", "BMP")

_MOST_IMAGES = 10
_MEDIA_TYPES = frozenset(f"image/{name.lower()}" for name in FORMATS)


def images_in(message: Message) -> list[Attachment]:
    return [x for x in message.attachments if x.media_type.lower() in _MEDIA_TYPES][:_MOST_IMAGES]


def check_size(size: int, width: int = 0, height: int = 0) -> None:
    if size > MOST_BYTES or width * height > MOST_PIXELS:
        raise Refused("The image is too large to read.")
