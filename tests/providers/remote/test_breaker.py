"""When the breaker opens, and how it closes again."""

import contextlib

import pytest

from modbot import Refused, SetupError, Unavailable
from modbot.errors import ModbotError
from modbot.providers.remote.breaker import Breaker
from modbot.providers.remote.rate import RateLimitFull

DOWN = Unavailable("down")


def call(breaker, failure=None):
    """Return whether the call was let through."""
    reached = False
    with contextlib.suppress(ModbotError), breaker.guard():
        reached = True
        if failure:
            raise failure
    return reached


def opened(clock, failure=DOWN):
    breaker = Breaker(clock)
    assert [call(breaker, failure) for _ in range(6)] == [True] * 5 + [False]
    return breaker


@pytest.mark.parametrize("sign_of_life", [None, Refused("too long")])
def test_only_failures_in_a_row_count(clock, sign_of_life):
    breaker = Breaker(clock)
    assert all(call(breaker, outcome) for outcome in ([DOWN] * 4 + [sign_of_life]) * 3)


def test_our_own_queue_is_not_held_against_the_service(clock):
    breaker = Breaker(clock)
    assert all(call(breaker, RateLimitFull("busy")) for _ in range(10))


def test_an_open_breaker_keeps_saying_what_to_fix(clock):
    breaker = opened(clock, SetupError("check the key"))
    with pytest.raises(SetupError, match="check the key"), breaker.guard():
        pass


def test_after_the_rest_one_call_tries_for_all(clock):
    breaker = opened(clock)
    clock.skip(seconds=30)
    with breaker.guard():
        assert not call(breaker)
    assert call(breaker)


def test_a_failed_trial_starts_another_rest(clock):
    breaker = opened(clock)
    clock.skip(seconds=30)
    assert call(breaker, DOWN)
    assert not call(breaker)


def test_setting_the_clock_back_does_not_lengthen_the_rest(clock):
    breaker = opened(clock)
    clock.skip(hours=-1)
    assert call(breaker)
