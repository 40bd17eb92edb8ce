"""The address of the database."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from modbot.errors import InputError


@dataclass(frozen=True, slots=True)
class DatabaseUrl:
    """A SQLite file or a PostgreSQL database. Printing one never shows a password."""

    url: URL = field(repr=False)

    @classmethod
    def of(cls, where: Path | str) -> Self:
        if isinstance(where, Path):
            return cls(URL.create("sqlite+aiosqlite", database=str(where)))
        if where.count("@") > 1:  # The rest of the password would be shown as the host.
            raise InputError("database: write each @ in the password as %40")
        try:
            return cls(make_url(where).set(drivername="postgresql+asyncpg"))
        except (ArgumentError, ValueError):
            raise InputError("database: expected postgresql://USER:PASSWORD@HOST/NAME") from None

    @property
    def file(self) -> Path | None:
        return Path(self.url.database or "") if self.url.get_backend_name() == "sqlite" else None

    @property
    def exists(self) -> bool:
        return self.file is None or self.file.exists()

    def __str__(self) -> str:
        return str(self.file or f"{self.url.database} on {self.url.host or 'the local server'}")
