"""Access to the store, for the subcommands that use it without running the bot."""

import contextlib
from collections.abc import AsyncIterator
from pathlib import Path

from modbot.config.config import Config
from modbot.config.load import load_only
from modbot.config.schema import address
from modbot.errors import InputError
from modbot.moderation.state.communities import CommunityDirectory
from modbot.store.cases import CaseFilter
from modbot.store.store import Store
from modbot.store.vault import Vault
from modbot.values.cases import Case


def store_config(path: Path | None) -> Config:
    """Read only where the database is, so that no token has to be set."""
    return load_only(path, "database")


@contextlib.asynccontextmanager
async def opened_store(config: Config) -> AsyncIterator[Store]:
    if not config.has_database:
        raise InputError(f"There is no database at {config.database}.")
    vault = Vault.unlock(config.key, config.key_file, create=False)
    async with contextlib.aclosing(await Store.open(config.database, vault)) as store:
        yield store


async def every_case(config: Config, chosen: CaseFilter | None = None) -> AsyncIterator[Case]:
    """Oldest first, a page at a time."""
    async with opened_store(config) as store:
        last = 0
        while page := await store.read(lambda tx: tx.cases.page(last, chosen=chosen)):  # noqa: B023
            for case in page:
                yield case
            last = page[-1].id


async def stored_communities(config: Config, store: Store) -> CommunityDirectory:
    communities = CommunityDirectory(config, store)
    await communities.refresh()
    return communities


def community_option(typed: str | None, name: str = "--community") -> str | None:
    try:
        return typed and address(typed)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None
