"""Whom the detectors hold to a stricter measure."""

from datetime import timedelta

from modbot.values.standing import Facts

_NEW_ACCOUNT = timedelta(days=7)
_NEW_MEMBER = timedelta(days=1)


def is_new(facts: Facts) -> bool:
    """An unknown age is not a new one, and neither is an account that a moderator trusts."""
    account, member = facts.account_age, facts.member_age
    return not facts.trusted and (
        (account is not None and account < _NEW_ACCOUNT)
        or (member is not None and member < _NEW_MEMBER)
    )


def is_stranger(facts: Facts) -> bool:
    """Never seen before, and of unknown age: a lurker, or somebody who comments without joining."""
    return facts.first_seen and facts.member_age is None and not facts.trusted
