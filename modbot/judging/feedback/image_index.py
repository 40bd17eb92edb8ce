"""One community's feedback on images, applied to a new image's verdicts."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from modbot.judging.feedback.fingerprints import HashedText
from modbot.judging.feedback.verdicts import MODERATORS, flagged, identity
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
    """Two screenshots of one app look alike to a hash, so what they say has to agree too."""

    def __init__(self, key: bytes, lessons: Iterable[Feedback]) -> None:
        self._key = key
        self._known = [
            (lesson, imprint)
            for lesson in sorted(lessons, key=lambda lesson: lesson.at)
            for imprint in lesson.images
            if imprint.look or lesson.kind == "false_positive"
        ]

    def resembling(self, picture: Picture) -> Sequence[tuple[Feedback, ImageFingerprint]]:
        """Oldest first."""
        return [(lesson, imprint) for lesson, imprint in self._known if _alike(picture, imprint)]

    def apply(self, picture: Picture, verdicts: list[Verdict]) -> list[Verdict]:
        """Add the verdict on a flagged image, and turn each overturned one into a Pass."""
        for lesson, imprint in self.resembling(picture):
            wording, is_same = HashedText(picture.text, self._key), picture.digest == imprint.digest
            if lesson.kind == "missed":
                verdicts = _flag(lesson, verdicts, is_same or wording.resembles(imprint.words))
            elif is_same or wording.fingerprint == imprint.words:
                verdicts = _clear(lesson, verdicts)
        return verdicts


def _alike(picture: Picture, imprint: ImageFingerprint) -> bool:
    if not (picture.look and imprint.look):
        return picture.digest == imprint.digest
    return (int(picture.look, 16) ^ int(imprint.look, 16)).bit_count() <= _MOST_BITS_APART


def _flag(lesson: Feedback, verdicts: list[Verdict], is_copy: bool) -> list[Verdict]:
    verdict = replace(flagged(f"like the image flagged in case {lesson.case}"), case=lesson.case)
    if is_copy:
        return [*(v for v in verdicts if v.source != MODERATORS), verdict]
    if any(v.source == MODERATORS and v.objects for v in verdicts):
        return verdicts
    return [*verdicts, replace(verdict, suggestion="Review", score=70)]


def _clear(lesson: Feedback, verdicts: list[Verdict]) -> list[Verdict]:
    reason = f"a moderator cleared this image in case {lesson.case}"
    return [
        replace(v, suggestion="Pass", reason=reason, case=lesson.case)
        if identity(v) in lesson.overturned
        else v
        for v in verdicts
    ]
