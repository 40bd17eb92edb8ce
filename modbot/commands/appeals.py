"""`/appeal` for members, and `/appeals` for moderators."""

import contextlib

from modbot.commands.arguments import plainly_names_case
from modbot.commands.context import CommandContext
from modbot.commands.declaration import CASE, NOTE, REASON, chat_command, parameter
from modbot.errors import LeftOut
from modbot.moderation.cards.answers import answer_cards
from modbot.moderation.cards.lists import MOST_LISTED, case_list
from modbot.moderation.cards.own_cases import choice_of_case, request_for_reason
from modbot.moderation.denied import Denied
from modbot.plugins.optional_methods import has_moderators
from modbot.values.cards import Card
from modbot.values.cases import Case


@chat_command("appeal", CASE, REASON, anyone=True, in_private=True, resumes_in_private=True)
async def appeal(context: CommandContext) -> None:
    if not has_moderators(context.adapter):
        raise LeftOut("take an appeal", "powers")
    draft = await context.operations.appeals.draft(context.actor)
    reason = context.text("reason") or (draft.reason if draft else "")
    number, typed = context.optional_case(), context.invocation.text.strip()
    was_asked_for = draft is not None and draft.case == number
    if number is not None and typed and not (was_asked_for or plainly_names_case(typed)):
        await continue_appeal(context, draft.case if draft else None, typed, perhaps=number)
    else:
        await continue_appeal(context, number, reason)


async def continue_appeal(
    context: CommandContext, number: int | None, reason: str, *, perhaps: int | None = None
) -> None:
    """Take the case and the reason in either order, and file the appeal once both are known.

    `perhaps` is a number that opens the reason. If it is also a case of theirs, that is offered.
    """
    appeals, actor = context.operations.appeals, context.actor
    cases = await _cases_meant(context, number, perhaps)
    case = cases[0]
    context.words = context.communities.words(case)
    if case.appeal:
        _show_earlier_appeal(context, case)
    elif len(cases) > 1:
        await appeals.save_draft(actor, reason=reason)
        context.show(choice_of_case(cases, context.words, has_reason=bool(reason)))
    # A form may be sent empty, and `-` says the same in a message.
    elif reason or "reason" in context.invocation.options:
        await appeals.file(actor, case.id, "" if reason == "-" else reason)
        context.show(Card(lines=(context.words.line("appeal.filed", case=case.id),)))
    else:
        await appeals.save_draft(actor, case=case.id)
        context.show(request_for_reason(case, context.words))


async def _cases_meant(
    context: CommandContext, number: int | None, perhaps: int | None
) -> list[Case]:
    appeals, actor = context.operations.appeals, context.actor
    named = []
    if perhaps is not None:
        with contextlib.suppress(Denied):
            named = [await appeals.own_case(actor, perhaps)]
    if number is not None:
        cases = [await appeals.own_case(actor, number)]
    else:
        try:
            cases = await appeals.candidates(actor, context.here)
        except Denied:
            if perhaps is None:
                raise
            cases = [await appeals.own_case(actor, perhaps)]
    cases += [case for case in named if all(case.id != other.id for other in cases)]
    return sorted(cases, key=lambda case: case.appeal is not None)


def _show_earlier_appeal(context: CommandContext, case: Case) -> None:
    if case.has_open_appeal:
        context.show(Card(lines=(context.words.line("appeal.already", case=case.id),)))
    else:
        context.show(*answer_cards(case, context.words))


@chat_command("appeals", parameter("decision", "word", "accept", "reject"), CASE, NOTE)
async def appeals(context: CommandContext) -> None:
    """List the open appeals, or decide one."""
    operations, actor, words = context.operations, context.actor, context.words
    decision = context.text("decision")
    if context.is_bare:
        communities = await context.moderated_communities()
        cases, count = await operations.lookups.open_appeals(actor, communities, MOST_LISTED)
        context.show(case_list(words.text("list.appeals", count=count), cases, words))
    elif decision in ("accept", "reject"):
        number, accept = context.case(), decision == "accept"
        await operations.appeals.decide(actor, number, accept=accept, note=context.text("note"))
        context.say("done.accepted" if accept else "done.rejected", case=number)
    else:
        raise context.usage()
