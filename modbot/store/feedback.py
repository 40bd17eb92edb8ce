"""The queries on moderators' feedback, of which a case has at most one."""

from sqlalchemy import delete, func, select

from modbot.store.queries import Queries
from modbot.store.tables import cases, feedback
from modbot.values.cases import Case
from modbot.values.feedback import Feedback


class FeedbackQueries(Queries):
    """The queries on moderators' feedback."""

    async def give(self, case: Case, given: Feedback) -> None:
        sealed = self._vault.seal(given)
        await self._put(feedback, case_id=given.case, kind=given.kind, at=given.at, lesson=sealed)
        self._note_change(case)

    async def withdraw(self, case: Case) -> bool:
        result = await self._db.execute(delete(feedback).where(feedback.c.case_id == case.id))
        self._note_change(case)
        return result.rowcount > 0

    async def given_in(self, community: str) -> list[Feedback]:
        """Without those whose key was lost: their hashes would match nothing."""
        query = select(feedback.c.lesson).join(cases).where(cases.c.community == community)
        opened = (self._vault.unseal(Feedback, each) for each in await self._db.scalars(query))
        return [given for given in opened if given]

    async def versions(self) -> dict[str, object]:
        """For each community, a value that changes when its feedback does."""
        query = select(cases.c.community, func.count(), func.max(feedback.c.at))
        rows = await self._db.execute(query.join_from(feedback, cases).group_by(cases.c.community))
        return {community: (count, latest) for community, count, latest in rows}

    def _note_change(self, case: Case) -> None:
        self._changes.feedback = True
        self._changes.members.add((case.community, case.member))
