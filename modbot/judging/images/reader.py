"""The image reader, with its worker thread and its cache."""

import asyncio
import hashlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from importlib.util import find_spec

from cachetools import LRUCache

from modbot.values.cases import Picture

_EXTRA = ("rapidocr", "onnxruntime", "zxingcpp", "imagehash")


def is_installed() -> bool:
    """Whether the `images` extra is there. This imports none of it."""
    return all(find_spec(name) for name in _EXTRA)


def unread(data: bytes) -> Picture:
    """Return a `Picture` with only the file's digest, without decoding it."""
    return Picture(digest=hashlib.sha256(data).hexdigest())


class ImageReader:
    """A reader of images' hashes and text, which works in one thread and caches its results.

    The cache key is a hash of the bytes, not `Attachment.key`: on Discord, a sender can give a bad
    image the key of a good one.
    """

    def __init__(self) -> None:
        self._worker = ThreadPoolExecutor(1, thread_name_prefix="images")
        # Only the worker touches it, so copies that queue up together are read once.
        self._cache: LRUCache[tuple[str, bool], Picture] = LRUCache(2000)

    async def read(self, data: bytes, *, words: bool = True) -> Picture:
        """Without `words`, only the hashes are taken, which is quick. Raises `Refused`."""
        loop = asyncio.get_running_loop()
        return await loop.run_in_executor(self._worker, self._read, data, words)

    def close(self) -> None:
        self._worker.shutdown(wait=False, cancel_futures=True)

    def _read(self, data: bytes, words: bool) -> Picture:
        key = unread(data).digest, words
        if (picture := self._cache.get(key)) is None:
            picture = _picture_of(data, words)
            self._cache[key] = picture
        return picture


def _picture_of(data: bytes, words: bool) -> Picture:
    from modbot.judging.images import decode

    image = decode.decode(data)
    picture = replace(unread(data), look=decode.look_of(image))
    if not words:
        return picture
    from modbot.judging.images import ocr

    return replace(picture, writing=ocr.writing_in(image), codes=ocr.codes_in(image))
