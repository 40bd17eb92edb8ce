"""Pauses between tries."""

from modbot.backoff import Backoff


def test_pauses_double_up_to_the_longest():
    backoff = Backoff(first=2, longest=10)
    assert [backoff.after(failures) for failures in range(6)] == [0, 2, 4, 8, 10, 10]


def test_any_number_of_failures_gets_the_longest_pause():
    assert Backoff(longest=60).after(10_000) == 60


def test_jitter_shortens_a_pause_by_up_to_half():
    pauses = [Backoff(longest=8, jitter=True).after(9) for _ in range(100)]
    assert 4 <= min(pauses) < max(pauses) <= 8
