"""What a replay remembers of one member, in place of the store."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta

from modbot.moderation.cases.expiry import REVIEWS_WAIT
from modbot.policy.posts import counts_as_post, with_post
from modbot.values.chat import Message
from modbot.values.decisions import Decision
from modbot.values.standing import RECENT, Activity, RecentCase, Standing


@dataclass(slots=True)
class MemberHistory:
    """A member's arrival, posts and cases so far."""

    joined_at: datetime | None = None
    _activity: Activity | None = None
    _strikes: list[tuple[datetime, int, datetime]] = field(default_factory=list)
    _waiting_since: list[datetime] = field(default_factory=list)
    _recent: list[RecentCase] = field(default_factory=list)

    def standing_at(self, now: datetime) -> Standing:
        """An export may go back in time, as between rooms, so later cases are left out."""
        return Standing(
            joined_at=self.joined_at,
            activity=self._activity,
            strikes=tuple((0, count, until) for at, count, until in self._strikes if at <= now),
            waiting=sum(at <= now < at + REVIEWS_WAIT for at in self._waiting_since),
            recent=tuple(case for case in self._recent if case.at <= now),
        )

    def add_post(self, message: Message, *, is_timed: bool) -> None:
        """Count a message that passed. Without a time of day, none is taken for part of a burst."""
        activity = self._activity or Activity(last_seen=message.sent_at, name_hash="")
        now, last = message.sent_at, activity.posted_at if is_timed else None
        if counts_as_post(message, last and now - abs(now - last)):  # Rows may run backwards.
            self._activity = with_post(activity, message.sent_at)

    def add_case(
        self, decision: Decision, now: datetime, strikes_last: timedelta, *, is_timed: bool
    ) -> None:
        if decision.strikes:
            self._strikes = [each for each in self._strikes if each[2] > now]
            self._strikes.append((now, decision.strikes, now + strikes_last))
        if decision.provisional:
            self._waiting_since = [at for at in self._waiting_since if now - at < REVIEWS_WAIT]
            self._waiting_since.append(now)
        if is_timed:
            verdict = decision.verdict
            self._recent = [case for case in self._recent if abs(now - case.at) < RECENT]
            self._recent.append(
                RecentCase(now, verdict.label, verdict.sub_label, verdict.suggestion)
            )
