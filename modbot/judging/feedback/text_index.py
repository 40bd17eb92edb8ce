"""One community's feedback, applied to a new message's verdicts."""

import math
from collections import defaultdict
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import replace

from modbot.judging.feedback.fingerprints import NEARLY, HashedText, sentence_of, words_in
from modbot.judging.feedback.image_index import ImageFeedbackIndex
from modbot.judging.feedback.verdicts import MODERATORS, flagged, identity
from modbot.values.feedback import Feedback, Fingerprint
from modbot.values.verdicts import Verdict

Rejudge = Callable[[str], Awaitable[Sequence[Verdict]]]


class FeedbackIndex:
    """Feedback outranks providers and libraries, and newer feedback outranks older."""

    def __init__(self, key: bytes, lessons: Sequence[Feedback]) -> None:
        self._key = key
        self.images = ImageFeedbackIndex(key, lessons)
        self._index: defaultdict[int, list[Feedback]] = defaultdict(list)
        self._has_flags = False
        for lesson in lessons:
            self._has_flags |= lesson.kind == "missed"
            for feature in _prefix(lesson.fingerprint):
                self._index[feature].append(lesson)

    async def apply(self, text: str, verdicts: list[Verdict], rejudge: Rejudge) -> list[Verdict]:
        """Add the verdict on a flagged text, and turn each overturned one into a Pass."""
        if not text or not (self._has_flags or any(verdict.objects for verdict in verdicts)):
            return verdicts
        wording = HashedText(text, self._key)
        for lesson in self._resembling(wording):
            if lesson.kind == "missed":
                others = [v for v in verdicts if v.source != MODERATORS]
                verdicts = [*others, _copy_of(lesson)]
            elif lesson.fingerprint.pointers == wording.fingerprint.pointers:
                verdicts = await _clear(lesson, wording, verdicts, rejudge)
        return verdicts

    def _resembling(self, wording: HashedText) -> list[Feedback]:
        """Oldest first."""
        lists = (self._index.get(feature, ()) for feature in _prefix(wording.fingerprint))
        near = {lesson.case: lesson for lessons in lists for lesson in lessons}
        found = [lesson for lesson in near.values() if wording.resembles(lesson.fingerprint)]
        return sorted(found, key=lambda lesson: lesson.at)


def _prefix(fingerprint: Fingerprint) -> list[int]:
    """The lowest hashes, enough of them that two near copies must share one."""
    size = len(fingerprint.features)
    return sorted(fingerprint.features)[: size - math.floor(NEARLY * size) + 1]


def _copy_of(lesson: Feedback) -> Verdict:
    verdict = replace(flagged(f"like the text flagged in case {lesson.case}"), case=lesson.case)
    if lesson.fingerprint.distinctive:
        return verdict
    return replace(verdict, suggestion="Review", score=70)


async def _clear(
    lesson: Feedback, wording: HashedText, verdicts: list[Verdict], rejudge: Rejudge
) -> list[Verdict]:
    """What was added to the cleared text has to pass by itself."""
    covered = [verdict for verdict in verdicts if identity(verdict) in lesson.overturned]
    if covered and (added := wording.beyond(lesson.fingerprint)):
        objections = {v.full_label for v in await rejudge(sentence_of(added)) if v.objects}
        covered = [
            verdict
            for verdict in covered
            if verdict.full_label not in objections
            and set(added).isdisjoint(words_in(" ".join(verdict.keywords)))
        ]
    reason = f"a moderator cleared this text in case {lesson.case}"
    return [
        replace(v, suggestion="Pass", reason=reason, case=lesson.case) if v in covered else v
        for v in verdicts
    ]
