"""Lengths of time."""

from datetime import timedelta

import pytest

from modbot.text.durations import format_duration, parse_duration


@pytest.mark.parametrize("text", ["90m", "1h30m", "1.5H", "1 hour, 30 minutes", " 5400s "])
def test_spellings_of_ninety_minutes(text):
    assert parse_duration(text) == timedelta(minutes=90)
    assert format_duration(parse_duration(text)) == "1h30m"


@pytest.mark.parametrize("text", ["", "5", "-1h", "0s", "1h30", "1 month", "999999999w"])
def test_what_is_not_a_length_of_time_is_refused(text):
    with pytest.raises(ValueError, match=r"unit|length of time"):
        parse_duration(text)
