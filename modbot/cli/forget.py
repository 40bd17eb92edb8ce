"""`modbot forget`."""

import asyncio
from pathlib import Path

from modbot.cli.database import opened_store, store_config
from modbot.clock import Clock
from modbot.config.config import Config
from modbot.config.schema import address
from modbot.errors import InputError
from modbot.moderation.forgetting import forget_member
from modbot.plugins.registry import plugin_names
from modbot.store.store import Transaction


def forget(member: str, path: Path | None) -> None:
    config = store_config(path)
    try:
        accounts = (
            [address(member)]
            if ":" in member
            else [f"{p}:{member}" for p in plugin_names("adapter")]
        )
    except ValueError as error:
        raise InputError(f"{member}: {error}") from None
    erased, staying = asyncio.run(_erase(config, accounts))
    print(f"Erased {member}. Cases: {erased}.")
    if staying:
        print(f"Cases that stay, without text or strikes, until their sanction ends: {staying}.")


async def _erase(config: Config, accounts: list[str]) -> tuple[int, int]:
    now, pairs = Clock().now(), [account.split(":", 1) for account in accounts]

    async def change(tx: Transaction) -> list[tuple[int, int]]:
        return [await forget_member(tx, platform, member, now) for platform, member in pairs]

    async with opened_store(config) as store:
        counts = await store.write(change)
    return sum(erased for erased, _ in counts), sum(staying for _, staying in counts)
