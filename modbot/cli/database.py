"""Opens the store for the commands that work on it alone."""

import contextlib
from collections.abc import AsyncIterator
from pathlib import Path

from modbot.config.load import Config, load_config
from modbot.config.schema import ConfigFile
from modbot.store.store import Store
from modbot.store.vault import Vault


def store_config(path: Path | None) -> Config:
    """Read only where the database is, so that no token has to be set."""
    return load_config(path, ignore=ConfigFile.model_fields.keys() - {"database"})


@contextlib.asynccontextmanager
async def opened_store(config: Config) -> AsyncIterator[Store]:
    vault = Vault.unlock(config.key, config.key_file, create=False)
    async with contextlib.aclosing(await Store.open(config.database, vault)) as store:
        yield store
