"""The tasks that remove notices and used commands, and what keeps a notice in its room."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from modbot.moderation.actions.base import JobContext
from modbot.store.store import Transaction
from modbot.store.tidy_tasks import TidyKind, TidyTask
from modbot.values.cases import Case
from modbot.values.job_kinds import PURGE, SEND_NOTICE

_SPAM_LABELS = ("Ad", "Spam", "Raid", "Porn", "Custom")
_LOOK_AGAIN = timedelta(minutes=1)


def plain_task(community: str, room: str, message: str, now: datetime, stay: timedelta) -> TidyTask:
    return TidyTask(
        kind="plain",
        community=community,
        room=room,
        message=message,
        created_at=now,
        due_at=now + stay,
    )


async def tidy_notice(
    kind: TidyKind, room: str, cases: Sequence[Case], context: JobContext, message: str
) -> None:
    """Have a notice that was just posted about these cases removed, if the settings say so."""
    first = cases[0]
    if stay := context.communities.scope(first.community, first.scopes).tidy.notices:
        plain = plain_task(first.community, room, message, context.clock.now(), stay)
        task = replace(plain, kind=kind, cases=tuple({case.id for case in cases}))
        await context.store.write(lambda tx: tx.tidy_tasks.add([task]))


def is_about_spammer(case: Case) -> bool:
    """Whether it is about spam, or about the account itself, as at the gate."""
    is_about_account = not (case.message or case.made_by)
    return case.label in _SPAM_LABELS or case.has(PURGE) or is_about_account


async def tidy_join_notices(case: Case, context: JobContext) -> None:
    """For a member who was removed. A spammer's name is an advert, so `tidy` is not asked."""
    if not is_about_spammer(case):
        return
    await context.recent.save()
    community, now = case.community, context.clock.now()
    found = await context.store.read(
        lambda tx: tx.recent_messages.join_notices(community, case.member)
    )
    if tasks := [plain_task(community, room, id, now, timedelta()) for room, id in found]:
        await context.store.write(lambda tx: tx.tidy_tasks.add(tasks))


async def remove_due(batch: Mapping[int, TidyTask], context: JobContext) -> dict[int, datetime]:
    """Delete one room's messages. Returns when to look again at each that is still needed."""
    first, now = next(iter(batch.values())), context.clock.now()
    if context.communities.current(first.community) != first.community:
        return {}  # Under the group's new id, the same numbers belong to other messages.

    async def needed(tx: Transaction) -> dict[int, datetime]:
        return {
            number: now + max(_LOOK_AGAIN, (now - task.created_at) / 20)
            for number, task in batch.items()
            if await _is_needed(tx, task, now)
        }

    later = await context.store.read(needed)
    going = (task.message for number, task in batch.items() if number not in later)
    if messages := list(dict.fromkeys(going)):
        await context.adapter.delete(first.community, first.room, messages, "modbot: tidy")
    return later


async def _is_needed(tx: Transaction, task: TidyTask, now: datetime) -> bool:
    match task.kind:
        case "plain":
            return False
        case "warning":
            return await _is_only_way_to_appeal(tx, task, now)
        case "prompt":
            return await tx.challenges.is_anybody_waiting(task.community, task.cases)
        case "shared prompt":
            return await tx.challenges.is_anybody_waiting(task.community)


async def _is_only_way_to_appeal(tx: Transaction, task: TidyTask, now: datetime) -> bool:
    """A muted member cannot type /appeal in the room, and may have no private chat with the bot."""
    for case in (await tx.cases.numbered(task.cases)).values():
        if not (case.is_void or case.appeal or case.did(SEND_NOTICE)):
            holds = await tx.holds.against(case.community, case.member)
            if any(hold.kind == "mute" and hold.until > now for hold in holds):
                return True
    return False
