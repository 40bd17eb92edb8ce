"""The timers that remove notices and used commands, and what keeps a notice in its room.

A timer's argument is the message's id, followed by the numbers of the cases that it speaks of.
"""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from datetime import datetime, timedelta
from functools import partial

from modbot.moderation.actions.base import JobContext
from modbot.store.store import Transaction
from modbot.store.timers import Timer
from modbot.values.cases import Case
from modbot.values.job_kinds import PURGE, SEND_NOTICE

# The names of timers. They are stored.
TIDY, TIDY_WARNING, TIDY_PROMPT = "tidy", "tidy warning", "tidy prompt"
TIDY_SHARED_PROMPT = "tidy shared prompt"

_SPAM_LABELS = ("Ad", "Spam", "Raid", "Porn", "Custom")
_LOOK_AGAIN = timedelta(minutes=1)

_IsNeeded = Callable[[Transaction, Timer, datetime], Awaitable[bool]]


def tidy_timer(
    community: str, room: str, argument: str, now: datetime, stay: timedelta, name: str = TIDY
) -> Timer:
    return Timer(
        name=name,
        community=community,
        room=room,
        argument=argument,
        created_at=now,
        due_at=now + stay,
    )


async def tidy_notice(
    name: str, room: str, cases: Sequence[Case], context: JobContext, message: str
) -> None:
    """Have a notice that was just posted about these cases removed, if the settings say so."""
    first = cases[0]
    if stay := context.communities.scope(first.community, first.scopes).tidy.notices:
        argument = " ".join([message, *dict.fromkeys(str(case.id) for case in cases)])
        timer = tidy_timer(first.community, room, argument, context.clock.now(), stay, name)
        await context.store.write(lambda tx: tx.timers.add([timer]))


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
    if timers := [tidy_timer(community, room, id, now, timedelta()) for room, id in found]:
        await context.store.write(lambda tx: tx.timers.add(timers))


async def _remove(
    is_needed: _IsNeeded | None, batch: Mapping[int, Timer], context: JobContext
) -> dict[int, datetime]:
    first, now = next(iter(batch.values())), context.clock.now()
    if context.communities.current(first.community) != first.community:
        return {}  # Under the group's new id, the same numbers belong to other messages.

    async def needed(tx: Transaction) -> dict[int, datetime]:
        return {
            number: now + max(_LOOK_AGAIN, (now - timer.created_at) / 20)
            for number, timer in batch.items()
            if is_needed and await is_needed(tx, timer, now)
        }

    later = await context.store.read(needed) if is_needed else {}
    going = (timer for number, timer in batch.items() if number not in later)
    if messages := list(dict.fromkeys(timer.argument.split()[0] for timer in going)):
        await context.adapter.delete(first.community, first.room, messages, "modbot: tidy")
    return later


async def _is_only_way_to_appeal(tx: Transaction, timer: Timer, now: datetime) -> bool:
    """A muted member cannot type /appeal in the room, and may have no private chat with the bot."""
    for case in (await tx.cases.numbered(_case_numbers(timer))).values():
        if not (case.is_void or case.appeal or case.did(SEND_NOTICE)):
            holds = await tx.holds.against(case.community, case.member)
            if any(hold.kind == "mute" and hold.until > now for hold in holds):
                return True
    return False


async def _names_held_member(tx: Transaction, timer: Timer, now: datetime) -> bool:
    return await tx.challenges.is_anybody_waiting(timer.community, _case_numbers(timer))


async def _is_anybody_held(tx: Transaction, timer: Timer, now: datetime) -> bool:
    return await tx.challenges.is_anybody_waiting(timer.community)


def _case_numbers(timer: Timer) -> list[int]:
    return [int(number) for number in timer.argument.split()[1:]]


HANDLERS = {
    TIDY: partial(_remove, None),
    TIDY_WARNING: partial(_remove, _is_only_way_to_appeal),
    TIDY_PROMPT: partial(_remove, _names_held_member),
    TIDY_SHARED_PROMPT: partial(_remove, _is_anybody_held),
}
