"""`modbot backup` and `modbot db copy`."""

import asyncio
from pathlib import Path

from modbot.cli.database import store_config
from modbot.clock import Clock
from modbot.config.schema import database_at
from modbot.errors import InputError
from modbot.store.backup import back_up
from modbot.store.database_url import DatabaseUrl
from modbot.store.transfer import copy_history


def backup(path: Path | None, copy: Path | None) -> None:
    url = DatabaseUrl.of(store_config(path).database)
    if url.file is None:
        raise InputError("This copies a SQLite file. For PostgreSQL, use pg_dump.")
    if not url.exists:
        raise InputError(f"There is no database at {url}.")
    name = f"{url.file.name}.{Clock().now():%Y%m%d-%H%M%S}"
    copy = url.file.with_name(name) if copy is None else copy / name if copy.is_dir() else copy
    if copy.exists():
        raise InputError(f"{copy} exists already; name another file.")
    back_up(url.file, copy)
    print(copy)


def db_copy(path: Path | None, given: list[str]) -> None:
    """Whichever of the file and the URL is not given is the config's."""
    try:
        urls = [DatabaseUrl.of(database_at(each, Path())) for each in given]
    except ValueError as error:
        raise InputError(str(error)) from None
    if len(urls) == 1:
        urls.append(DatabaseUrl.of(store_config(path).database))
        urls.sort(key=lambda url: url.file is None)
    if [url.file is None for url in urls] != [False, True]:
        raise InputError("Give the SQLite file to copy from, and the postgresql:// URL to copy to.")
    source, target = urls
    if not source.exists:
        raise InputError(f"There is no database at {source}.")
    counts = asyncio.run(copy_history(source, target))
    print(f"Copied {sum(counts.values())} rows, {counts['cases']} of them cases, to {target}.")
    print("Set `database` to its URL, and give every process the same MODBOT_KEY or modbot.key.")
