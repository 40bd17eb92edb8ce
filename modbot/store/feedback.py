"""Moderators' feedback: at most one lesson for each case."""

from sqlalchemy import delete, func, select

from modbot.store.section import Section
from modbot.store.tables import cases, feedback
from modbot.values.feedback import Feedback


class FeedbackRecords(Section):
    async def give(self, lesson: Feedback) -> None:
        sealed = self._vault.seal(lesson)
        await self._put(
            feedback, case_id=lesson.case, kind=lesson.kind, at=lesson.at, lesson=sealed
        )

    async def withdraw(self, case: int) -> bool:
        result = await self._db.execute(delete(feedback).where(feedback.c.case_id == case))
        return result.rowcount > 0

    async def given_in(self, community: str) -> list[Feedback]:
        """Without those whose key was lost: their hashes would match nothing."""
        query = select(feedback.c.lesson).join(cases).where(cases.c.community == community)
        lessons = (self._vault.unseal(Feedback, each) for each in await self._db.scalars(query))
        return [lesson for lesson in lessons if lesson]

    async def versions(self) -> dict[str, object]:
        """For each community, a value that changes when its feedback does."""
        query = select(cases.c.community, func.count(), func.max(feedback.c.at))
        rows = await self._db.execute(query.join_from(feedback, cases).group_by(cases.c.community))
        return {community: (count, latest) for community, count, latest in rows}
