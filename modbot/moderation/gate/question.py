"""The built-in challenge. It is plain text, so a screen reader serves as well as sight."""

import random
import secrets
from dataclasses import dataclass

from modbot.config.locales.catalogue import Catalogue
from modbot.store.challenges import Challenge

CHOICES = range(10)


@dataclass(frozen=True, slots=True)
class Question:
    """A sum or a difference in words, whose answer is one of `CHOICES`."""

    first: int
    second: int

    @property
    def answer(self) -> int:
        return self.first + self.second

    def text(self, words: Catalogue) -> str:
        first, second = (words.text(f"number.{abs(n)}") for n in (self.first, self.second))
        return words.text("gate.plus" if self.second > 0 else "gate.minus", a=first, b=second)


def new_secret() -> str:
    return secrets.token_urlsafe(16)


def question_of(challenge: Challenge) -> Question:
    """The same until the next try, with every answer as likely as any other."""
    draw = random.Random(challenge.secret)
    answer = draw.choice(CHOICES)
    first = draw.choice([number for number in range(1, 10) if number != answer])
    return Question(first, answer - first)


def is_right(challenge: Challenge, answer: str | None) -> bool:
    return answer == str(question_of(challenge).answer)
