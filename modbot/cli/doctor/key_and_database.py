"""The checks of the key and the database. Opening a database migrates it, so a copy is opened."""

import contextlib
import os
import tempfile
from pathlib import Path

from modbot.cli.database import stored_communities
from modbot.config.config import Config
from modbot.errors import ModbotError, SetupError
from modbot.moderation.state.communities import CommunityDirectory
from modbot.store.backup import back_up
from modbot.store.database_url import DatabaseUrl
from modbot.store.engine import is_current
from modbot.store.store import Store
from modbot.store.vault import Vault
from modbot.values.checks import Check

_MADE_LATER = "is not there yet; the first start makes it"
_NOT_WRITABLE = "cannot be written: give this user write access to it and its folder"
_WRONG_KEY = (
    "It does not open the stored evidence: put back the former MODBOT_KEY or modbot.key. "
    "If that is lost, this clears with the next case."
)


async def check_storage(config: Config) -> tuple[list[Check], CommunityDirectory]:
    """Return the checks, and the communities in the database: none if it is unreadable."""
    vault, key = _unlock(config)
    url = DatabaseUrl.of(config.database)
    with tempfile.TemporaryDirectory(prefix="modbot-doctor-") as folder:
        copy = Path(folder, "copy.db")
        try:
            if url.file is None:
                readable = config.database if await is_current(url) else copy
                database = Check("storage", "database", detail=str(url))
            else:
                if url.exists:
                    back_up(url.file, copy)
                readable, database = copy, _writable("database", url.file)
            communities, key_fits = await _read(config, readable, vault)
        except ModbotError as error:
            cause = str(error).replace(f" to {copy}", "").replace(str(copy), str(url))
            fix = f"Correct `database`, or restore {url} from a backup."
            database = Check("storage", "database", "fail", f"{cause} {fix}")
            communities, key_fits = await _read(config, Path(folder, "empty.db"), vault)
    if not key_fits and key.result == "ok":
        key = Check("storage", "key", "fail", _WRONG_KEY)
    return [database, key], communities


def _unlock(config: Config) -> tuple[Vault, Check]:
    file = config.key_file
    try:
        vault = Vault.unlock(config.key, file, create=False)
    except SetupError as error:
        return Vault(b""), Check("storage", "key", "fail", str(error))
    if config.key:
        return vault, Check("storage", "key", detail="MODBOT_KEY")
    if not file.exists():
        return vault, _writable("key", file)
    if os.name == "posix" and file.stat().st_mode & 0o077:
        return vault, Check("storage", "key", "warn", f"Others can read it: chmod 600 {file}")
    return vault, Check("storage", "key", detail=str(file))


async def _read(config: Config, path: Path | str, vault: Vault) -> tuple[CommunityDirectory, bool]:
    async with contextlib.aclosing(await Store.open(path, vault)) as store:
        communities = await stored_communities(config, store)
        return communities, await store.read(lambda tx: tx.cases.key_fits())


def _writable(topic: str, path: Path) -> Check:
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    needed = [folder, path] if path.exists() else [folder]
    if not (folder.is_dir() and all(os.access(each, os.W_OK) for each in needed)):
        return Check("storage", topic, "fail", f"{path} {_NOT_WRITABLE}.")
    return Check("storage", topic, detail=str(path) if path.exists() else f"{path} {_MADE_LATER}")
