"""Whether a community is being raided, as far as features are concerned."""

from datetime import datetime

from modbot.moderation.state.communities import CommunityDirectory
from modbot.store.store import Transaction


async def is_raided(
    communities: CommunityDirectory, community: str, now: datetime, tx: Transaction
) -> bool:
    """True in a lockdown, or where a raid would have begun one."""
    if communities.is_locked(community, now):
        return True
    scope = communities.scope(community)
    # Without a gate, or in shadow mode, a raid has a case but no lockdown.
    has_no_lockdown = scope.gate == "off" or scope.policy.shadow
    return has_no_lockdown and await tx.cases.any_raid(community, now - scope.challenge.lockdown)
