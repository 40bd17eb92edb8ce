"""The tests for new and unknown members, for whom the detectors have lower thresholds."""

from datetime import timedelta

from modbot.values.standing import Facts

_NEW_ACCOUNT = timedelta(days=7)
_NEW_MEMBER = timedelta(days=1)


def is_new(facts: Facts) -> bool:
    """Whether the account or its membership is known to be recent, and no moderator trusts it."""
    account, member = facts.account_age, facts.member_age
    return not facts.trusted and (
        (account is not None and account < _NEW_ACCOUNT)
        or (member is not None and member < _NEW_MEMBER)
    )


def is_stranger(facts: Facts) -> bool:
    """Never seen before, and of unknown age: a lurker, or somebody who comments without joining."""
    return facts.first_seen and facts.member_age is None and not facts.trusted
