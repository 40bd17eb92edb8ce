"""Each table's declaration of what becomes of its rows when a member or a community's id goes.

`ErasureQueries.forget` and `CommunityQueries.move` act on these declarations alone.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

from sqlalchemy import ColumnElement, MetaData, Table, true

_KEY = "ownership"


@dataclass(frozen=True, slots=True)
class Leave:
    """A rule that changes no row."""

    because: str


@dataclass(frozen=True, slots=True)
class DeleteByMember:
    """A rule for `forget`: delete the rows whose `member` and `community` columns are theirs."""


@dataclass(frozen=True, slots=True)
class BlankByMember:
    """A rule for `forget`: overwrite the rows whose `member` and `community` columns are theirs."""

    values: Mapping[str, object]


@dataclass(frozen=True, slots=True)
class DeleteByAccount:
    """A rule for `forget`: delete the rows whose `account` column is theirs."""


@dataclass(frozen=True, slots=True)
class DeleteByCase:
    """A rule for `forget`: delete the rows whose `case_id` is one of their cases."""

    only: Callable[[Table], ColumnElement[bool]] = lambda table: true()


@dataclass(frozen=True, slots=True)
class DeleteByAuthor:
    """A rule for `forget`: delete the rows whose sealed `message` column they wrote."""


@dataclass(frozen=True, slots=True)
class Carry:
    """A rule for `move`: write the new id into the `community` column."""

    clash_on: tuple[str, ...] | None = None
    """Rows of the two ids clash if they agree in these columns. None if they never clash."""
    keep: Literal["old", "new"] = "new"
    """Which id's rows survive a clash."""


@dataclass(frozen=True, slots=True)
class Discard:
    """A rule for `move`: delete the rows that have the old id in a column."""

    column: str


ForgetRule = (
    Leave | DeleteByMember | BlankByMember | DeleteByAccount | DeleteByCase | DeleteByAuthor
)
MoveRule = Leave | Carry | Discard


@dataclass(frozen=True, slots=True)
class Ownership:
    """One table's rules for forgetting a member and for moving a community."""

    forget: ForgetRule
    move: MoveRule


def ownership(*, forget: ForgetRule, move: MoveRule) -> dict[str, Ownership]:
    """The `info` of a `Table`."""
    return {_KEY: Ownership(forget, move)}


def declarations(metadata: MetaData) -> dict[Table, Ownership]:
    """Every table with its rules. Raises `TypeError` if a table has none."""
    for table in metadata.tables.values():
        if _KEY not in table.info:
            raise TypeError(f"The table {table.name} needs info=ownership(forget=..., move=...).")
    return {table: table.info[_KEY] for table in metadata.tables.values()}
