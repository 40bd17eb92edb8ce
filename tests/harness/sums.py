"""Solves a challenge as a member would."""

import re

import pytest

NUMBERS = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]


@pytest.fixture
def solve():
    def answer(text):
        first, sign, second = re.search(r"What is (\w+) (plus|minus) (\w+)", text).groups()
        return NUMBERS.index(first) + NUMBERS.index(second) * (1 if sign == "plus" else -1)

    return answer
