"""`/verify` for held members, and `/risk` and `/lockdown` for moderators."""

from typing import Literal

from modbot.commands.context import CommandContext
from modbot.commands.declaration import CASE, MEMBER, chat_command, parameter, required
from modbot.commands.targets import (
    community_and_member,
)
from modbot.moderation.gate.cards import link_card, question_card, risk_card
from modbot.moderation.gate.link_tokens import LIFETIME
from modbot.moderation.gate.question import CHOICES, question_of
from modbot.policy.risk import MALICIOUS, facts_about
from modbot.values.cards import Card

_PINS: dict[str, Literal[0, 4] | None] = {"trust": 0, "distrust": MALICIOUS, "withdraw": None}


@chat_command(
    "verify",
    CASE,
    parameter("answer", "word"),
    anyone=True,
    in_private=True,
    resumes_in_private=True,
)
async def verify(context: CommandContext) -> None:
    """Show the caller their own challenge, or take their answer to it."""
    gate, actor, number = context.operations.gate, context.actor, context.optional_case()
    if answer := context.text("answer"):
        challenge = await gate.answer(actor, context.here, number, answer)
    else:
        challenge = await gate.own_challenge(actor, context.here, number)
    scope = context.communities.scope(challenge.community)
    words = scope.words
    context.words = words
    if challenge.state != "open":
        context.show(Card(lines=(words.line(f"gate.{challenge.state}"),)))
    elif link := gate.page_link(challenge):
        context.show(link_card(link, LIFETIME, words))
    else:
        question = question_of(challenge).text(words)
        left = max(1, scope.challenge.tries - challenge.tries)
        context.show(question_card(challenge.case_id, question, CHOICES, left, words))


@chat_command("risk", parameter("decision", "word", *_PINS), required(MEMBER))
async def risk(context: CommandContext) -> None:
    """Show an account's risk, or pin it."""
    gate, actor = context.operations.gate, context.actor
    community, member = await community_and_member(context)
    if decision := context.text("decision"):
        if decision not in _PINS:
            raise context.usage()
        await gate.pin(actor, community, member, _PINS[decision], context.text("reason"))
    standing = await gate.standing(actor, community, member)
    facts = facts_about(member, standing, context.now)
    context.show(risk_card(facts, context.words, is_pinned=standing.pin is not None))


@chat_command("lockdown", parameter("state", "word", "on", "off", required=True))
async def lockdown(context: CommandContext) -> None:
    community = await context.moderated_community()
    if (state := context.text("state")) not in ("on", "off"):
        raise context.usage()
    await context.operations.gate.set_lockdown(context.actor, community, on=state == "on")
    context.say(f"gate.lockdown_{state}")
