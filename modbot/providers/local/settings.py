"""The scores from which each label is Review and Block."""

from typing import Self

from pydantic import Field, model_validator

from modbot.plugins.settings import Settings
from modbot.values.verdicts import Suggestion


class Threshold(Settings):
    """No score reaches 101, so that value turns a suggestion off."""

    review: int = Field(50, ge=1, le=101)
    block: int = Field(85, ge=1, le=101)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.review > self.block:
            raise ValueError(f"review ({self.review}) must not be above block ({self.block})")
        return self

    def suggestion(self, score: int) -> Suggestion:
        """Grade a score."""
        return "Block" if score >= self.block else "Review" if score >= self.review else "Pass"


class Thresholds(Settings):
    """One for each label, under the label's own name."""

    Abuse: Threshold = Threshold()
    Porn: Threshold = Threshold()
    Ad: Threshold = Threshold()


class LocalSettings(Settings):
    """The settings of `use: local`."""

    thresholds: Thresholds = Thresholds()
