"""Moderators' feedback on a text or an image, which keeps only hashes of either."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

FeedbackKind = Literal["false_positive", "missed"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Fingerprint:
    """Keyed hashes from which texts can be compared, and none can be read."""

    features: frozenset[int]
    """Of each word, and of each pair of neighbours."""
    pointers: int
    """Of all the links, handles and numbers together."""
    distinctive: bool
    """Whether the text is long enough that nobody would write it by chance."""


NO_TEXT = Fingerprint(features=frozenset(), pointers=0, distinctive=False)
"""The fingerprint of a case without text. It resembles no other."""


@dataclass(frozen=True, slots=True, kw_only=True)
class ImageFingerprint:
    """The hashes of a `Picture`, and of the text in it."""

    digest: str
    look: str
    words: Fingerprint


@dataclass(frozen=True, slots=True, kw_only=True)
class Feedback:
    """A moderator's correction in one case: its content was wrongly flagged, or was missed."""

    case: int
    kind: FeedbackKind
    at: datetime
    fingerprint: Fingerprint
    images: tuple[ImageFingerprint, ...] = ()
    overturned: frozenset[str] = frozenset()
    """The verdicts that a false positive covers."""
