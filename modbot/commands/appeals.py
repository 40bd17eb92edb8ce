"""`/appeal` for members, and `/appeals` for moderators."""

from datetime import datetime, timedelta

from modbot.commands.context import CommandContext, Denied
from modbot.commands.permissions import current, decidable, require_rights
from modbot.moderation.actions.appeals import RemindOfAppeals, SendAnswer
from modbot.moderation.actions.escalate import DAILY, Escalate, RefreshCards
from modbot.moderation.cards.lists import MOST_LISTED, case_list
from modbot.moderation.cards.notices import answer_cards, choice_of_case, request_for_reason
from modbot.moderation.cases.undo import void
from modbot.store.appeals import AppealDraft
from modbot.store.store import Transaction
from modbot.values.cards import Card
from modbot.values.cases import Case
from modbot.values.decisions import Order

_MOST_A_DAY = 5
_DRAFTS_WAIT = timedelta(hours=1)
_LONGEST_REASON = 1000


async def appeal(call: CommandContext) -> None:
    """Take the case and the reason in either order, and file the appeal once both are known."""
    draft = await pending_draft(call) or AppealDraft()
    number, reason = call.number(), call.arguments.get("reason", "")[:_LONGEST_REASON]
    # A form may be sent empty, and `-` says the same in a message.
    answered = "reason" in call.invocation.options
    if number is None and call.invocation.command != "appeal":
        number = draft.case
    cases = await _candidates(call, number)
    reason = reason or draft.reason
    call.words = call.services.communities.words(cases[0])
    if cases[0].appeal:
        _show_earlier_appeal(call, cases[0])
    elif len(cases) > 1:
        await _keep(call, AppealDraft(reason=reason))
        call.show(choice_of_case(cases, call.words, has_reason=bool(reason)))
    elif reason or answered:
        await _file(call, cases[0], "" if reason == "-" else reason)
    else:
        await _keep(call, AppealDraft(case=cases[0].id))
        call.show(request_for_reason(cases[0], call.words))


async def pending_draft(call: CommandContext) -> AppealDraft | None:
    since = call.services.clock.now() - _DRAFTS_WAIT
    return await call.services.store.read(lambda tx: tx.appeals.draft(call.account, since))


async def own_cases(call: CommandContext) -> list[Case]:
    """The cases that the caller was told of: here, or in private on the whole platform."""
    if call.invocation.caller.kind != "user":
        raise Denied("deny.anonymous")
    within, member = call.here or f"{call.invocation.platform}:", call.invocation.caller.id
    cases = await call.services.store.read(lambda tx: tx.cases.of_member(within, member))
    return [case for case in cases if case.touched_member]


def appealable(cases: list[Case], now: datetime) -> list[Case]:
    """Those to offer. An older one can still be appealed by its number."""
    standing = [case for case in cases if not case.is_void and not case.appeal]
    return [case for case in standing if case.strikes_expire_at > now or case.did("ban")]


async def _candidates(call: CommandContext, number: int | None) -> list[Case]:
    cases = await own_cases(call)
    if number is None:
        if offered := appealable(cases, call.services.clock.now()):
            return offered
        if appealed := [case for case in cases if case.appeal]:
            return appealed[:1]
        raise Denied("appeal.nothing")
    case = await call.services.store.read(lambda tx: tx.cases.get(number))
    account = case and f"{case.community.partition(':')[0]}:{case.member}"
    if case is None or account != call.account or not case.touched_member:
        raise Denied("appeal.not_yours", case=number)
    if case.is_void and not case.appeal:
        raise Denied("deny.undone", case=number)
    return [case]


def _show_earlier_appeal(call: CommandContext, case: Case) -> None:
    if case.appeal and case.appeal.status == "open":
        call.show(Card(lines=(call.words.line("appeal.already", case=case.id),)))
    else:
        call.show(*answer_cards(case, call.words))


async def _keep(call: CommandContext, draft: AppealDraft) -> None:
    now = call.services.clock.now()
    await call.services.store.write(lambda tx: tx.appeals.save_draft(call.account, draft, now))


async def _file(call: CommandContext, case: Case, reason: str) -> None:
    now = call.services.clock.now()
    has_room = call.services.communities.review_room(case.community, case.scopes) is not None

    async def change(tx: Transaction) -> None:
        fresh = await current(tx, case)
        if fresh.appeal or fresh.is_void:
            raise Denied("appeal.already" if fresh.appeal else "deny.undone", case=case.id)
        platform = call.invocation.platform
        if await tx.appeals.filed_since(platform, case.member, now - DAILY) >= _MOST_A_DAY:
            raise Denied("appeal.too_many", count=_MOST_A_DAY)
        await tx.appeals.file(case.id, reason, now)
        await tx.appeals.drop_draft(call.account)
        reminder = RemindOfAppeals.job(
            case, Order("remind"), due_at=now + DAILY if has_room else now
        )
        await tx.jobs.add(case, [Escalate.job(case, Order("escalate")), reminder], now)

    await call.commit(case.community, case.member, change)
    call.show(Card(lines=(call.words.line("appeal.filed", case=case.id),)))


async def appeals(call: CommandContext) -> None:
    """List the open appeals, or decide one."""
    if not (call.arguments or call.invocation.text):
        communities = await call.communities()
        cases, count = await call.services.store.read(
            lambda tx: tx.cases.appealed(communities, MOST_LISTED)
        )
        call.show(case_list(call.words.text("list.appeals", count=count), cases, call.words))
    elif call.arguments.get("decision") in ("accept", "reject"):
        await _decide(call, await decidable(call), accept=call.arguments["decision"] == "accept")
    else:
        raise call.usage()


async def _decide(call: CommandContext, case: Case, *, accept: bool) -> None:
    now, by = call.services.clock.now(), call.remark("note")

    async def change(tx: Transaction) -> None:
        fresh = await current(tx, case)
        if fresh.appeal is None or fresh.appeal.status != "open":
            raise Denied("deny.decided" if fresh.appeal else "deny.no_appeal", case=case.id)
        if accept:
            require_rights(call, case.community, await void(tx, fresh, "overturned", by, now))
            await call.rulings.clear(tx, fresh, now)
        else:
            await tx.appeals.decide(case.id, "rejected", by, now)
            then = [SendAnswer.job(case, Order("answer")), RefreshCards.job(case, Order("refresh"))]
            await tx.jobs.add(case, then, now)

    await call.commit(case.community, case.member, change)
    call.say("done.accepted" if accept else "done.rejected", case=case.id)
