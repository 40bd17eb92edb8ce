"""`/report`, `/queue`, `/flag` and `/pardon`."""

from dataclasses import replace
from datetime import timedelta

from modbot.commands.context import CommandContext, Denied
from modbot.commands.permissions import (
    current,
    decidable,
    require_rank,
    require_rights,
)
from modbot.judging.images.limits import images_in
from modbot.moderation.cards.lists import MOST_LISTED, case_list
from modbot.moderation.cases.moderator_decisions import case_input_of
from modbot.moderation.cases.undo import void
from modbot.store.cases import subject_of
from modbot.store.store import Transaction
from modbot.values.cases import Case
from modbot.values.chat import Member

_MOST_REPORTS = 5
_REPORTS_WITHIN = timedelta(minutes=10)


async def report(call: CommandContext) -> None:
    invocation = call.invocation
    if call.here is None or not call.services.communities.is_moderated(call.here):
        raise Denied("deny.not_here")
    if invocation.target is None:
        raise Denied("report.needs_reply")
    if invocation.target.author.id == invocation.caller.id:
        raise Denied("deny.yourself")
    case_input = await call.case_input(invocation.target)

    async def change(tx: Transaction) -> Case:
        since = case_input.now - _REPORTS_WITHIN
        if await tx.reviews.reported_since(call.account, since) >= _MOST_REPORTS:
            raise Denied("report.too_many")
        return await call.rulings.report(tx, case_input, call.account, call.remark().text)

    case = await call.commit(case_input.community, case_input.message.author.id, change)
    call.say("report.thanks" if case.status == "open" else "report.settled")


async def queue(call: CommandContext) -> None:
    """List the open cases, or decide one."""
    decision = call.arguments.get("decision")
    if not (call.arguments or call.invocation.text):
        communities = await call.communities()
        cases, count = await call.services.store.read(
            lambda tx: tx.cases.in_review(communities, MOST_LISTED)
        )
        call.show(case_list(call.words.text("list.queue", count=count), cases, call.words))
    elif decision == "confirm":
        await _confirm(call, await decidable(call))
    elif decision == "dismiss":
        await _dismiss(call, await decidable(call))
    else:
        raise call.usage()


async def _confirm(call: CommandContext, case: Case) -> None:
    await require_rank(call, case.community, Member(id=case.member, kind=case.member_kind))
    policy = call.services.communities.scope(case.community, case.scopes).policy
    now = call.services.clock.now()

    async def change(tx: Transaction) -> None:
        fresh = await _still_open(tx, case)
        orders = await call.rulings.confirm(tx, fresh, policy, call.remark("note"), now)
        require_rights(call, case.community, orders)

    await call.commit(case.community, case.member, change)
    call.say("done.confirmed", case=case.id)


async def _dismiss(call: CommandContext, case: Case) -> None:
    now = call.services.clock.now()

    async def change(tx: Transaction) -> None:
        fresh = await _still_open(tx, case)
        lifted = await void(tx, fresh, "dismissed", call.remark("note"), now)
        require_rights(call, case.community, lifted)
        await call.rulings.clear(tx, fresh, now)

    await call.commit(case.community, case.member, change)
    call.say("done.dismissed", case=case.id)


async def _still_open(tx: Transaction, case: Case) -> Case:
    fresh = await current(tx, case)
    if fresh.status not in ("open", "held"):
        raise Denied("deny.decided", case=case.id)
    return fresh


async def pardon(call: CommandContext) -> None:
    """Undo a case without saying that it was wrong, so the bot learns nothing."""
    case, now = await decidable(call), call.services.clock.now()

    async def change(tx: Transaction) -> None:
        fresh = await current(tx, case)
        if fresh.is_void:
            raise Denied("deny.undone", case=case.id)
        lifted = await void(tx, fresh, "pardoned", call.remark(), now)
        require_rights(call, case.community, lifted)

    await call.commit(case.community, case.member, change)
    call.say("done.pardoned", case=case.id)


async def flag(call: CommandContext) -> None:
    """Block a message, or what a case is about, from now on; or withdraw a case's feedback."""
    if "action" in call.arguments:
        await _withdraw(call, await decidable(call))
        return
    named = None
    if call.invocation.target is None and call.number() is not None:
        named = await decidable(call)
        if not (named.evidence and (named.evidence.text or named.evidence.images)):
            raise Denied("flag.no_text", case=named.id)
        policy = call.services.communities.scope(named.community, named.scopes).policy
        case_input = case_input_of(named, policy, call.services.clock.now())
    else:
        await call.community()
        if call.invocation.target is None:
            raise call.usage()
        case_input = await call.case_input(call.invocation.target)
    await require_rank(call, case_input.community, case_input.message.author)
    # Read first: the file goes when its message is deleted.
    if pictures := await call.image_judge.pictures(case_input.message):
        case_input = replace(case_input, evidence=replace(case_input.evidence, images=pictures))

    async def change(tx: Transaction) -> Case:
        earlier = await tx.cases.about(named.subject if named else subject_of(case_input.message))
        case, orders = await call.rulings.flag(tx, case_input, call.remark(), earlier)
        require_rights(call, case_input.community, orders)
        return case

    case = await call.commit(case_input.community, case_input.message.author.id, change)
    is_whole = sum(bool(x.look) for x in pictures) == len(images_in(case_input.message))
    call.say("done.flagged" if is_whole else "flag.no_image", case=case.id)


async def _withdraw(call: CommandContext, case: Case) -> None:
    if not await call.commit(case.community, case.member, lambda tx: tx.feedback.withdraw(case)):
        raise Denied("flag.no_feedback", case=case.id)
    call.say("done.withdrawn", case=case.id)
