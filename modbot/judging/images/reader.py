"""Reads images in one worker thread, and remembers what it has read."""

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
    return Picture(digest=hashlib.sha256(data).hexdigest())


class ImageReader:
    """The cache goes by the bytes: on Discord, a bad image can be given a good one's `key`."""

    def __init__(self) -> None:
        self._worker = ThreadPoolExecutor(1, thread_name_prefix="images")
        # Only the worker touches it, so copies that queue up together are read once.
        self._seen: LRUCache[tuple[str, bool], Picture] = LRUCache(2000)

    async def read(self, data: bytes, *, words: bool = True) -> Picture:
        """Without `words`, only the hashes are taken, which is quick. Raises `Refused`."""
        loop = asyncio.get_running_loop()
        return await loop.run_in_executor(self._worker, self._read, data, words)

    def close(self) -> None:
        self._worker.shutdown(wait=False, cancel_futures=True)

    def _read(self, data: bytes, words: bool) -> Picture:
        key = unread(data).digest, words
        if (picture := self._seen.get(key)) is None:
            picture = _picture_of(data, words)
            self._seen[key] = picture
        return picture


def _picture_of(data: bytes, words: bool) -> Picture:
    from modbot.judging.images import decode

    image = decode.decode(data)
    picture = replace(unread(data), look=decode.look_of(image))
    if not words:
        return picture
    from modbot.judging.images import ocr

    return replace(picture, writing=ocr.writing_in(image), codes=ocr.codes_in(image))
