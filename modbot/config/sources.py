"""The files that a config is read from, and whether they have changed."""

import functools
import hashlib
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path

from modbot.policy.libraries.library import Library
from modbot.policy.libraries.settings import LibrarySettings

Stamp = tuple[int, ...]


def stamp(path: Path) -> Stamp:
    """Return a value that changes when the file is saved, replaced, or its symlink is moved."""
    try:
        status = path.stat()
    except OSError:
        return ()
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def size(of: Stamp) -> int:
    return of[1] if of else 0


def version_of(paths: Iterable[Path], filled_in: Iterable[str]) -> str:
    """A short hash of the files, of their variables, and of the release that has the presets."""
    digest = hashlib.sha256(repr([version("modbot"), *filled_in]).encode())
    for path in paths:
        digest.update(hashlib.sha256(path.read_bytes() if path.is_file() else b"").digest())
    return digest.hexdigest()[:12]


def cached_library(name: str, settings: LibrarySettings) -> Library:
    """Compile a library, or reuse it if nothing has changed: a long list takes a second."""
    return _cached_library(
        name, settings, tuple((path.absolute(), stamp(path)) for path in settings.files)
    )


@functools.lru_cache(maxsize=32)
def _cached_library(name: str, settings: LibrarySettings, stamps: object) -> Library:
    return Library(name, settings)
