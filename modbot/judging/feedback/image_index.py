"""One community's feedback on images, applied to a new image's verdicts."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from modbot.judging.feedback.verdicts import MODERATORS, flagged, identity
from modbot.policy.fingerprints import HashedText
from modbot.values.cases import Picture
from modbot.values.feedback import Feedback, ImageFingerprint
from modbot.values.verdicts import Verdict

_MOST_BITS_APART = 32  # Of 256. Unrelated images are about half of them apart.


def image_fingerprints(pictures: Iterable[Picture], key: bytes) -> tuple[ImageFingerprint, ...]:
    return tuple(
        ImageFingerprint(digest=x.digest, look=x.look, words=HashedText(x.text, key).fingerprint)
        for x in pictures
    )


class ImageFeedbackIndex:
    """One community's feedback on images, searched by perceptual hash.

    Two screenshots of one app have nearly the same hash, so the text in them has to agree too.
    """

    def __init__(self, key: bytes, entries: Iterable[Feedback]) -> None:
        self._key = key
        self._images = [
            (feedback, known)
            for feedback in sorted(entries, key=lambda feedback: feedback.at)
            for known in feedback.images
            if known.look or feedback.kind == "false_positive"
        ]

    def resembling(self, picture: Picture) -> Sequence[tuple[Feedback, ImageFingerprint]]:
        """Return the feedback on images that look like this one, oldest first."""
        return [(feedback, known) for feedback, known in self._images if _alike(picture, known)]

    def apply(self, picture: Picture, verdicts: list[Verdict]) -> list[Verdict]:
        """Add the verdict on a flagged image, and turn each overturned one into a Pass."""
        for feedback, known in self.resembling(picture):
            hashed_text = HashedText(picture.text, self._key)
            is_same = picture.digest == known.digest
            if feedback.kind == "missed":
                verdicts = _flag(feedback, verdicts, is_same or hashed_text.resembles(known.words))
            elif is_same or hashed_text.fingerprint == known.words:
                verdicts = _clear(feedback, verdicts)
        return verdicts


def _alike(picture: Picture, known: ImageFingerprint) -> bool:
    if not (picture.look and known.look):
        return picture.digest == known.digest
    return (int(picture.look, 16) ^ int(known.look, 16)).bit_count() <= _MOST_BITS_APART


def _flag(feedback: Feedback, verdicts: list[Verdict], is_copy: bool) -> list[Verdict]:
    verdict = replace(
        flagged(f"like the image flagged in case {feedback.case}"), case=feedback.case
    )
    if is_copy:
        return [*(v for v in verdicts if v.source != MODERATORS), verdict]
    if any(v.source == MODERATORS and v.objects for v in verdicts):
        return verdicts
    return [*verdicts, replace(verdict, suggestion="Review", score=70)]


def _clear(feedback: Feedback, verdicts: list[Verdict]) -> list[Verdict]:
    reason = f"a moderator cleared this image in case {feedback.case}"
    return [
        replace(v, suggestion="Pass", reason=reason, case=feedback.case)
        if identity(v) in feedback.overturned
        else v
        for v in verdicts
    ]
