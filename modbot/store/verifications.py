"""The verification page's records: risk calls, kept for feedback, and spent tickets."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import select

from modbot.store.queries import Queries
from modbot.store.tables import cases, risk_calls, tickets


@dataclass(frozen=True, slots=True, kw_only=True)
class RiskCall:
    """One question to a risk service, with its answer. It holds an address, so it is sealed."""

    action: str
    uid: str
    address: str
    at: datetime
    level: int


class VerificationQueries(Queries):
    """The queries on risk calls and spent tickets."""

    async def keep(self, case: int, call: RiskCall) -> None:
        await self._put(risk_calls, case_id=case, at=call.at, call=self._vault.seal(call))

    async def call_of(self, case: int) -> RiskCall | None:
        query = select(risk_calls.c.call).where(risk_calls.c.case_id == case)
        return self._vault.unseal(RiskCall, await self._db.scalar(query))

    async def last_asked(self, community: str, member: str) -> int | None:
        """The case in which the service was last asked about a member."""
        query = select(cases.c.id).join(risk_calls).order_by(cases.c.id.desc()).limit(1)
        theirs = query.where(cases.c.member == member, cases.c.community == community)
        number: int | None = await self._db.scalar(theirs)
        return number

    async def spend(self, ticket: str, now: datetime) -> bool:
        """False if it has been used before."""
        row = self._insert(tickets).values(digest=self._vault.fingerprint(ticket), at=now)
        return bool(await self._db.scalar(row.on_conflict_do_nothing().returning(tickets.c.digest)))
