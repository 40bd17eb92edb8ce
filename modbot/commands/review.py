"""`/report`, `/queue`, `/flag` and `/pardon`."""

from dataclasses import replace
from datetime import timedelta

from modbot.cards.lists import MOST_LISTED, case_list
from modbot.commands.call import Call, Denied
from modbot.commands.trust import (
    current,
    decidable,
    require_rank,
    require_rights,
)
from modbot.enforcement.rulings import charge_of
from modbot.enforcement.undoing import void
from modbot.images.limits import images_in
from modbot.store.cases import subject_of
from modbot.store.store import Records
from modbot.values.cases import Case
from modbot.values.chat import Member

_MOST_REPORTS = 5
_REPORTS_WITHIN = timedelta(minutes=10)


async def report(call: Call) -> None:
    invocation = call.invocation
    if call.here is None or not call.services.communities.is_moderated(call.here):
        raise Denied("deny.not_here")
    if invocation.target is None:
        raise Denied("report.needs_reply")
    if invocation.target.author.id == invocation.caller.id:
        raise Denied("deny.yourself")
    charge = await call.charge(invocation.target)

    async def change(records: Records) -> Case:
        since = charge.now - _REPORTS_WITHIN
        if await records.reviews.reported_since(call.account, since) >= _MOST_REPORTS:
            raise Denied("report.too_many")
        return await call.rulings.report(records, charge, call.account, call.remark().text)

    case = await call.commit(charge.community, charge.message.author.id, change)
    call.say("report.thanks" if case.status == "open" else "report.settled")


async def queue(call: Call) -> None:
    """List the open cases, or decide one."""
    decision = call.arguments.get("decision")
    if not (call.arguments or call.invocation.text):
        communities = await call.communities()
        cases, count = await call.services.store.read(
            lambda records: records.cases.in_review(communities, MOST_LISTED)
        )
        call.show(case_list(call.words.text("list.queue", count=count), cases, call.words))
    elif decision == "confirm":
        await _confirm(call, await decidable(call))
    elif decision == "dismiss":
        await _dismiss(call, await decidable(call))
    else:
        raise call.usage()


async def _confirm(call: Call, case: Case) -> None:
    await require_rank(call, case.community, Member(id=case.member, kind=case.member_kind))
    policy = call.services.communities.scope(case.community, case.scopes).policy
    now = call.services.clock.now()

    async def change(records: Records) -> None:
        fresh = await _still_open(records, case)
        orders = await call.rulings.confirm(records, fresh, policy, call.remark("note"), now)
        require_rights(call, case.community, orders)

    await call.commit(case.community, case.member, change)
    call.say("done.confirmed", case=case.id)


async def _dismiss(call: Call, case: Case) -> None:
    now = call.services.clock.now()

    async def change(records: Records) -> None:
        fresh = await _still_open(records, case)
        lifted = await void(records, fresh, "dismissed", call.remark("note"), now)
        require_rights(call, case.community, lifted)
        await call.rulings.clear(records, fresh, now)

    await call.commit(case.community, case.member, change)
    call.say("done.dismissed", case=case.id)


async def _still_open(records: Records, case: Case) -> Case:
    fresh = await current(records, case)
    if fresh.status not in ("open", "held"):
        raise Denied("deny.decided", case=case.id)
    return fresh


async def pardon(call: Call) -> None:
    """Undo a case without saying that it was wrong, so the bot learns nothing."""
    case, now = await decidable(call), call.services.clock.now()

    async def change(records: Records) -> None:
        fresh = await current(records, case)
        if fresh.is_void:
            raise Denied("deny.undone", case=case.id)
        lifted = await void(records, fresh, "pardoned", call.remark(), now)
        require_rights(call, case.community, lifted)

    await call.commit(case.community, case.member, change)
    call.say("done.pardoned", case=case.id)


async def flag(call: Call) -> None:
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
        charge = charge_of(named, policy, call.services.clock.now())
    else:
        await call.community()
        if call.invocation.target is None:
            raise call.usage()
        charge = await call.charge(call.invocation.target)
    await require_rank(call, charge.community, charge.message.author)
    # Read first: the file goes when its message is deleted.
    if pictures := await call.examiner.pictures(charge.message):
        charge = replace(charge, evidence=replace(charge.evidence, images=pictures))

    async def change(records: Records) -> Case:
        earlier = await records.cases.about(named.subject if named else subject_of(charge.message))
        case, orders = await call.rulings.flag(records, charge, call.remark(), earlier)
        require_rights(call, charge.community, orders)
        return case

    case = await call.commit(charge.community, charge.message.author.id, change)
    is_whole = sum(bool(x.look) for x in pictures) == len(images_in(charge.message))
    call.say("done.flagged" if is_whole else "flag.no_image", case=case.id)


async def _withdraw(call: Call, case: Case) -> None:
    if not await call.commit(case.community, case.member, lambda r: r.feedback.withdraw(case.id)):
        raise Denied("flag.no_feedback", case=case.id)
    call.say("done.withdrawn", case=case.id)
