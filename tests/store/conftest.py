"""An open store, on the database that the test asks for."""

import contextlib

import pytest

from modbot.store.store import Store
from modbot.store.vault import Vault


@pytest.fixture
async def store(database):
    async with contextlib.aclosing(await Store.open(database, Vault(b"k"))) as opened:
        yield opened
