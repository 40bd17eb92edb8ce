"""Decides which commands, replies and platform notices are removed from a room."""

from collections.abc import Sequence
from datetime import timedelta

from modbot.clock import Clock
from modbot.moderation.actions.tidy import is_about_spammer, plain_task
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.recent_messages import RecentMessages
from modbot.policy.tidy_settings import TidySettings
from modbot.store.recent_messages import RecentMessage
from modbot.store.store import Store
from modbot.values.chat import Room, platform_of
from modbot.values.commands import Invocation
from modbot.values.events import MembershipNotice
from modbot.values.job_kinds import BAN, KICK

_AT_ONCE = timedelta()
_REMOVAL_TAKES = timedelta(minutes=10)
_CASES_LOOKED_AT = 5


class Tidying:
    """The part of `tidy` that belongs to no case. It only stores tidy tasks."""

    def __init__(
        self, store: Store, clock: Clock, communities: CommunityDirectory, recent: RecentMessages
    ) -> None:
        self._store = store
        self._clock = clock
        self._communities = communities
        self._recent = recent

    async def after_command(
        self, invocation: Invocation, replies: Sequence[str], *, is_used: bool
    ) -> None:
        """`replies` are the ids of the bot's answers in the room."""
        if not (invocation.community and invocation.room):
            return
        community, room = invocation.community.id, invocation.room
        if self._communities.reviewed_in(platform_of(community), room.id):
            return  # The answers there are cards, and the moderators' record.
        tidy, going = self._settings(community, room), {}
        if tidy.commands and is_used and invocation.message:
            going[invocation.message] = _AT_ONCE
        if tidy.notices:
            going |= dict.fromkeys(replies, tidy.notices)
        await self._remove(community, room, going)

    async def membership_notice(self, notice: MembershipNotice) -> None:
        community, room, member = notice.community.id, notice.room, notice.member.id
        if self._settings(community, room).joins:
            await self._remove(community, room, {notice.message: _AT_ONCE})
            return
        if notice.has_joined:
            self._recent.note(
                RecentMessage(community, member, room.id, notice.message, notice.at, True)
            )
        if await self._is_of_removed_spammer(notice):
            await self._remove(community, room, {notice.message: _AT_ONCE})

    async def _is_of_removed_spammer(self, notice: MembershipNotice) -> bool:
        """The notice of their removal shows their name too, and that of their join may be late."""
        community, member = notice.community.id, notice.member.id
        since = notice.at if notice.has_joined else notice.at - _REMOVAL_TAKES
        cases = await self._store.peek(
            lambda tx: tx.cases.of_member(community, member, _CASES_LOOKED_AT)
        )
        return any(
            job.status in ("due", "done") and job.created_at >= since
            for case in cases
            if is_about_spammer(case) and not case.is_void
            for job in case.jobs_of(BAN, KICK)
        )

    def _settings(self, community: str, room: Room) -> TidySettings:
        if not self._communities.is_moderated(community):
            return TidySettings()
        scope = self._communities.scope(community, room.scopes)
        # In shadow mode the bot removes only what it has written itself.
        return TidySettings(notices=scope.tidy.notices) if scope.policy.shadow else scope.tidy

    async def _remove(self, community: str, room: Room, stays: dict[str, timedelta]) -> None:
        now = self._clock.now()
        if tasks := [plain_task(community, room.id, id, now, stay) for id, stay in stays.items()]:
            await self._store.write(lambda tx: tx.tidy_tasks.add(tasks))
