"""Who has to pass the gate."""

from datetime import datetime, timedelta

from modbot.policy.challenge_settings import GateMode
from modbot.policy.risk import RISKY
from modbot.values.standing import Facts, Standing

_VERIFIED_FOR = timedelta(days=1)


def must_be_held(mode: GateMode, facts: Facts, *, locked: bool) -> bool:
    if facts.trusted or facts.member.kind != "user":
        return False
    return locked or mode == "always" or (mode == "risky" and facts.risk_level >= RISKY)


def passed_lately(standing: Standing, now: datetime) -> bool:
    """Whether the member has solved a challenge so recently that they are not asked again."""
    return standing.verified_at is not None and now - standing.verified_at < _VERIFIED_FOR
