"""Writes the case of what a moderator did in the platform's own interface."""

from dataclasses import replace
from datetime import datetime, timedelta

from modbot.clock import Clock
from modbot.moderation.actor import remark_by
from modbot.moderation.cases.holds import is_ended_by
from modbot.moderation.log_room.entries import log_entry
from modbot.moderation.state.communities import CommunityDirectory
from modbot.store.cases import CaseContent
from modbot.store.changes import CaseStep
from modbot.store.store import Store, Transaction
from modbot.values.blank_message import blank_message
from modbot.values.cases import PLATFORM, Evidence
from modbot.values.decisions import Decision
from modbot.values.events import Moderated
from modbot.values.job_kinds import GATE_MUTE, kind_named
from modbot.values.log_entry import LogEntry
from modbot.values.sanctions import FOREVER
from modbot.values.verdicts import Verdict


class PlatformActs:
    """The recorder of `Moderated` events. Their cases have no strike and no job."""

    def __init__(self, store: Store, clock: Clock, communities: CommunityDirectory) -> None:
        self._store = store
        self._clock = clock
        self._communities = communities

    async def record(self, event: Moderated) -> None:
        """Enter it in the member's history and in the log, once."""
        communities, now = self._communities, self._clock.now()
        community = communities.current(event.community.id)
        if not communities.is_moderated(community):
            return
        subject = f"{event.community.id}/platform/{event.id}"
        by = remark_by(event.moderator, event.reason)
        version = communities.scope(community).policy.version

        async def change(tx: Transaction) -> None:
            if await tx.cases.about(subject):
                return
            about = blank_message(event.community, event.room, event.member, event.at)
            content = await _content(tx, community, event, version, now)
            case = await tx.cases.add(
                community, about, content, min(event.at, now), made_by=by, subject=subject
            )
            await _end_earlier_orders(tx, community, event, case.id, now)
            if event.act == "ban" and event.moderator.kind != "bot":
                tx.changes.case_steps.append(CaseStep("banned", case.id, until=event.until))
            elif event.act == "unban":
                tx.changes.case_steps.append(CaseStep("unbanned", case.id))
            entry = LogEntry(
                what=event.act, at=event.at, case=case.id, length=_length(event), by=by
            )
            await log_entry(tx, communities, community, entry)

        await self._store.write(change)


async def _content(
    tx: Transaction, community: str, event: Moderated, version: str, now: datetime
) -> CaseContent:
    standing = await tx.members.standing(community, event.member.id, now)
    verdict = replace(Verdict.block("Manual"), sub_label=event.act, source=PLATFORM)
    return CaseContent(
        decision=Decision(
            verdict=verdict, rule=f"{PLATFORM}-{event.act}", total_strikes=standing.strikes_at(now)
        ),
        status="actioned",
        evidence=Evidence(
            text="",
            member=event.member,
            community_name=event.community.name,
            room_name=event.room.name,
        ),
        counted=(),
        strikes_expire_at=now,
        policy=version,
    )


async def _end_earlier_orders(
    tx: Transaction, community: str, event: Moderated, case: int, now: datetime
) -> None:
    """The latest order wins, so nothing that the bot ordered earlier may undo this one."""
    lifts, member = kind_named(event.act).lifts, event.member.id
    if not (lifts or event.act == "ban"):
        return
    # The event may be a day old. The gate sees for itself that somebody was let in.
    earlier = {
        job.id: job
        for each in await tx.cases.of_member(community, member)
        for job in each.jobs
        if job.created_at <= event.at and job.kind is not GATE_MUTE
    }
    holds = [hold for hold in await tx.holds.against(community, member) if hold.job_id in earlier]
    if lifts:
        waiting = [job.id for job in earlier.values() if is_ended_by(job, lifts)]
        await tx.jobs.cancel(waiting, f"Case {case} has ended it.")
        for hold in holds:
            if hold.kind == lifts:
                await tx.holds.shorten(hold.job_id, now)
    elif event.until == FOREVER:
        # On Discord every ban looks the same, so the end of the bot's would lift this one.
        await tx.holds.drop(hold for hold in holds if hold.kind == "ban")


def _length(event: Moderated) -> timedelta | None:
    """To the minute, since the platform takes a moment to apply it."""
    if event.until is None or event.until >= FOREVER:
        return None
    return timedelta(minutes=max(1, round((event.until - event.at) / timedelta(minutes=1))))
