"""The encryption and keyed hashing of what members wrote."""

import functools
import json
import os
import secrets
from collections.abc import Callable
from pathlib import Path
from typing import Any, Self, TypeVar

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.hmac import HMAC
from cryptography.hazmat.primitives.kdf.hkdf import HKDF
from pydantic import TypeAdapter
from pydantic_core import to_jsonable_python

from modbot.errors import SetupError

T = TypeVar("T")

_FORMAT = b"\x01"
_NONCE_BYTES = 12
_codec: Callable[[Any], TypeAdapter[Any]] = functools.cache(TypeAdapter)


class Vault:
    """The keys that seal a value as a format byte, a nonce, and its JSON under AES-256-GCM."""

    def __init__(self, secret: bytes) -> None:
        keys = HKDF(SHA256(), length=64, salt=None, info=b"modbot").derive(secret)
        self._cipher = AESGCM(keys[:32])
        self.hash_key = keys[32:]
        self._keyed_hash = HMAC(self.hash_key, SHA256())

    @classmethod
    def unlock(cls, given: str | None, key_file: Path, *, create: bool) -> Self:
        """Use the given key, else the key file. A lost key only makes old evidence unreadable."""
        if given:
            return cls(given.encode())
        try:
            secret = key_file.read_bytes().strip() if key_file.exists() else b""
            if not secret:
                secret = secrets.token_urlsafe(32).encode()
                if create:
                    _write_privately(key_file, secret + b"\n")
        except OSError as error:
            fix = "make it readable and writable for this user, or set MODBOT_KEY"
            raise SetupError(f"{key_file}: {error.strerror}; {fix}") from None
        return cls(secret)

    def seal(self, value: object) -> bytes:
        nonce = os.urandom(_NONCE_BYTES)
        data = _codec(type(value)).dump_python(value)
        # Not pydantic's own JSON, which refuses the half emoji that a cut name can end in.
        plain = json.dumps(data, default=to_jsonable_python, ensure_ascii=False)
        return _FORMAT + nonce + self._cipher.encrypt(nonce, _bytes(plain), None)

    def unseal(self, kind: type[T], sealed: bytes | None) -> T | None:
        """None where nothing was stored, or another key sealed it."""
        if sealed is None:
            return None
        nonce, body = sealed[1 : 1 + _NONCE_BYTES], sealed[1 + _NONCE_BYTES :]
        try:
            value: T = _codec(kind).validate_json(self._cipher.decrypt(nonce, body, None))
        except InvalidTag:
            return None
        return value

    def fingerprint(self, text: str) -> str:
        """A hash that cannot be matched to a guessed text without the key."""
        keyed = self._keyed_hash.copy()  # A new one would prepare the key for every message.
        keyed.update(_bytes(text))
        return keyed.finalize()[:16].hex()


def _bytes(text: str) -> bytes:
    return text.encode(errors="replace")


def _write_privately(path: Path, content: bytes) -> None:
    path.unlink(missing_ok=True)
    with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
