"""Frees held members who have not passed, because nothing calls for holding them any more."""

from dataclasses import replace
from datetime import datetime

from modbot.moderation.gate.transitions import admit, case_of, mark_passed
from modbot.moderation.state.communities import CommunityDirectory
from modbot.store.challenges import Challenge
from modbot.store.store import Transaction

_IN_ONE_COMMIT = 50


def is_gate_off(communities: CommunityDirectory, community: str, now: datetime) -> bool:
    return communities.scope(community).gate == "off" and not communities.is_locked(community, now)


async def release(tx: Transaction, challenge: Challenge, now: datetime) -> None:
    """End the hold. They have not verified, so a request to join is left to the moderators."""
    community, member = challenge.community, challenge.member
    case = await case_of(tx, challenge)
    verified_at = (await tx.members.standing(community, member, now)).verified_at
    if case.status in ("held", "open"):
        await mark_passed(tx, case)
    await admit(tx, replace(challenge, occasion="join"), case, now)
    await tx.members.set(community, member, verified_at=verified_at)


async def release_where_gate_is_off(
    tx: Transaction, communities: CommunityDirectory, now: datetime
) -> bool:
    """Free some, and return whether more may be left. A rule's `challenge` needs no gate."""
    off = [x for x in await tx.challenges.holding() if is_gate_off(communities, x, now)]
    held = await tx.challenges.held_by_gate(off, _IN_ONE_COMMIT) if off else []
    for challenge in held:
        await release(tx, challenge, now)
    return len(held) == _IN_ONE_COMMIT
