"""`/verify` for held members, and `/risk` and `/lockdown` for moderators."""

from modbot.commands.context import CommandContext, Denied
from modbot.commands.permissions import require_rank, require_rights
from modbot.commands.sanctions import named_member
from modbot.moderation.gate.cards import link_card, question_card
from modbot.moderation.gate.link_tokens import LIFETIME, link_to
from modbot.moderation.gate.question import CHOICES, is_right, question_of
from modbot.moderation.gate.risk_overrides import let_in, pin
from modbot.moderation.gate.transitions import settle
from modbot.policy.risk import MALICIOUS, facts_about
from modbot.store.challenges import Challenge
from modbot.store.store import Transaction
from modbot.values.cards import Card
from modbot.values.decisions import Order
from modbot.values.sanctions import FOREVER

_PINS = {"trust": 0, "distrust": MALICIOUS, "withdraw": None}


async def verify(call: CommandContext) -> None:
    """Show the caller their own challenge, or take their answer to it."""
    challenge = await _own_challenge(call)
    scope = call.services.communities.scope(challenge.community)
    call.words, tries = scope.words, scope.challenge.tries
    answer = call.arguments.get("answer")

    async def change(tx: Transaction) -> Challenge:
        fresh = await tx.challenges.of_case(challenge.case_id)
        if fresh is None or fresh.state != "open":
            return fresh or challenge
        solved = is_right(fresh, answer)
        return await settle(tx, fresh, tries, call.services.clock.now(), solved=solved)

    site = call.services.verification_url
    if answer is not None and not site:
        challenge = await call.commit(challenge.community, challenge.member, change)
    if challenge.state == "open" and site:
        link = link_to(
            site, call.services.store.vault.hash_key, challenge, call.services.clock.now()
        )
        call.show(link_card(link, LIFETIME, call.words))
    elif challenge.state == "open":
        question = question_of(challenge).text(call.words)
        left = max(1, tries - challenge.tries)
        call.show(question_card(challenge.case_id, question, CHOICES, left, call.words))
    else:
        call.show(Card(lines=(call.words.line(f"gate.{challenge.state}"),)))


async def _own_challenge(call: CommandContext) -> Challenge:
    invocation, number = call.invocation, call.number()
    theirs = await call.services.store.read(
        lambda tx: tx.challenges.unpassed(invocation.platform, invocation.caller.id)
    )
    fitting = [
        c for c in theirs if number in (None, c.case_id) and call.here in (None, c.community)
    ]
    if not fitting:
        raise Denied("gate.not_held")
    return min(fitting, key=lambda challenge: challenge.state != "open")


async def risk(call: CommandContext) -> None:
    """Show an account's risk, or pin it."""
    community, member, services = await call.community(), named_member(call), call.services
    now = services.clock.now()
    if (decision := call.arguments.get("decision")) is not None:
        if decision not in _PINS:
            raise call.usage()
        await require_rank(call, community, member)

        async def change(tx: Transaction) -> None:
            await pin(tx, community, member.id, _PINS[decision], now)
            if decision == "trust":
                await let_in(tx, community, member.id, call.remark(), now)

        await call.commit(community, member.id, change)
    standing = await services.standings.of(community, member.id)
    facts = facts_about(member, standing, now)
    reasons = ", ".join(
        call.words.text(f"risk.{each.replace(' ', '_')}") for each in facts.risk_reasons
    )
    lines = [call.words.line("risk.level", id=member.id, level=facts.risk_level), (reasons,)]
    if standing.pin is not None:
        lines[1] = call.words.line("risk.pinned")
    call.show(Card(lines=tuple(line for line in lines if any(line))))


async def lockdown(call: CommandContext) -> None:
    """Close the gate to every newcomer until further notice, or open it again."""
    community, communities = await call.community(), call.services.communities
    if (state := call.arguments.get("state")) not in ("on", "off"):
        raise call.usage()
    require_rights(call, community, [Order("mute")])
    await communities.lock(community, FOREVER if state == "on" else None)
    call.say(f"gate.lockdown_{state}")
