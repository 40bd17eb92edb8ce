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
    place = DatabaseUrl.of(store_config(path).database)
    if place.file is None:
        raise InputError("This copies a SQLite file. For PostgreSQL, use pg_dump.")
    if not place.exists:
        raise InputError(f"There is no database at {place}.")
    name = f"{place.file.name}.{Clock().now():%Y%m%d-%H%M%S}"
    copy = place.file.with_name(name) if copy is None else copy / name if copy.is_dir() else copy
    if copy.exists():
        raise InputError(f"{copy} exists already; name another file.")
    back_up(place.file, copy)
    print(copy)


def db_copy(path: Path | None, given: list[str]) -> None:
    """Whichever of the file and the URL is not given is the config's."""
    try:
        places = [DatabaseUrl.of(database_at(each, Path())) for each in given]
    except ValueError as error:
        raise InputError(str(error)) from None
    if len(places) == 1:
        places.append(DatabaseUrl.of(store_config(path).database))
        places.sort(key=lambda place: place.file is None)
    if [place.file is None for place in places] != [False, True]:
        raise InputError("Give the SQLite file to copy from, and the postgresql:// URL to copy to.")
    source, target = places
    if not source.exists:
        raise InputError(f"There is no database at {source}.")
    counts = asyncio.run(copy_history(source, target))
    print(f"Copied {sum(counts.values())} rows, {counts['cases']} of them cases, to {target}.")
    print("Set `database` to its URL, and give every process the same MODBOT_KEY or modbot.key.")
