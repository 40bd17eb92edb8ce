"""The dashboard's sign-in links and sessions. No token is stored, only its hash."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import ColumnElement, delete, insert, select, update

from modbot.store.queries import Queries
from modbot.store.tables import members, sign_ins
from modbot.values.sign_ins import Holder, Notice, SignIn, SignInKind


@dataclass(frozen=True, slots=True)
class _Notices:
    """A session's notices, as one value to seal."""

    waiting: tuple[Notice, ...]


class SignInQueries(Queries):
    """The queries on sign-in links and sessions."""

    async def add(
        self, kind: SignInKind, token: str, holder: Holder, now: datetime, expires_at: datetime
    ) -> None:
        row = {"digest": _digest(token), "kind": kind, "account": holder.account}
        times = {"created_at": now, "expires_at": expires_at}
        await self._db.execute(insert(sign_ins), row | times | {"holder": self._vault.seal(holder)})

    async def get(self, kind: SignInKind, token: str, now: datetime) -> SignIn | None:
        query = select(sign_ins).where(_of(token), sign_ins.c.kind == kind)
        row = (await self._db.execute(query.where(sign_ins.c.expires_at > now))).first()
        if row is None or (holder := self._vault.unseal(Holder, row.holder)) is None:
            return None
        notices = self._vault.unseal(_Notices, row.notices)
        return SignIn(
            holder=holder,
            created_at=row.created_at,
            expires_at=row.expires_at,
            notices=notices.waiting if notices else (),
        )

    async def extend(self, token: str, expires_at: datetime) -> None:
        await self._db.execute(update(sign_ins).where(_of(token)).values(expires_at=expires_at))

    async def set_notices(self, token: str, notices: Sequence[Notice]) -> None:
        sealed = self._vault.seal(_Notices(tuple(notices))) if notices else None
        await self._db.execute(update(sign_ins).where(_of(token)).values(notices=sealed))

    async def drop(self, token: str) -> None:
        await self._db.execute(delete(sign_ins).where(_of(token)))

    async def drop_all_of(self, holder: Holder) -> None:
        await self._db.execute(delete(sign_ins).where(sign_ins.c.account == holder.account))

    async def seen_in(self, member: str, communities: Sequence[str]) -> set[str]:
        """Those of the communities that have a record of the member."""
        query = select(members.c.community).where(members.c.member == member)
        return set(await self._db.scalars(query.where(members.c.community.in_(communities))))


def _of(token: str) -> ColumnElement[bool]:
    return sign_ins.c.digest == _digest(token)


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
