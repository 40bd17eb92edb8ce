"""The scores from which each label is Review and Block."""

from dataclasses import replace
from typing import Self

from pydantic import Field, model_validator

from modbot.plugins.settings import Settings
from modbot.values.verdicts import Verdict

NEVER = 101


class Threshold(Settings):
    """No score reaches 101, so that value turns a suggestion off."""

    review: int = Field(50, ge=1, le=NEVER)
    """The lowest score that is a Review."""
    block: int = Field(85, ge=1, le=NEVER)
    """The lowest score that is a Block."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.review > self.block:
            raise ValueError(f"review ({self.review}) must not be above block ({self.block})")
        return self

    def grade(self, verdict: Verdict) -> Verdict:
        """Give a scored verdict its suggestion. Where Block is off, no Review removes either."""
        if verdict.score >= self.block:
            return replace(verdict, suggestion="Block")
        if verdict.score >= self.review:
            return replace(verdict, suggestion="Review", review_only=self.block == NEVER)
        return replace(verdict, suggestion="Pass")


class ReviewThreshold(Threshold):
    """The threshold of a label that is never Block."""

    block: int = Field(NEVER, ge=NEVER, le=NEVER)


class Thresholds(Settings):
    """One for each label, under the label's own name."""

    Abuse: Threshold = Threshold()
    Porn: Threshold = Threshold()
    Ad: Threshold = Threshold()
    SelfHarm: ReviewThreshold = ReviewThreshold()


class LocalSettings(Settings):
    """The settings of `use: local`."""

    thresholds: Thresholds = Thresholds()
