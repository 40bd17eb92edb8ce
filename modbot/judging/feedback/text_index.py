"""One community's feedback, applied to a new message's verdicts."""

from collections import defaultdict
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import replace

from modbot.judging.feedback.image_index import ImageFeedbackIndex
from modbot.judging.feedback.verdicts import MODERATORS, flagged, identity
from modbot.policy.fingerprints import HashedText, index_size, sentence_of, words_in
from modbot.values.feedback import Feedback, Fingerprint
from modbot.values.verdicts import Verdict

Rejudge = Callable[[str], Awaitable[Sequence[Verdict]]]


class FeedbackIndex:
    """One community's feedback, searched by text fingerprint.

    Feedback outranks providers and libraries, and newer feedback outranks older.
    """

    def __init__(self, key: bytes, entries: Sequence[Feedback]) -> None:
        self._key = key
        self.images = ImageFeedbackIndex(key, entries)
        self._index: defaultdict[int, list[Feedback]] = defaultdict(list)
        self._has_flags = False
        for feedback in entries:
            self._has_flags |= feedback.kind == "missed"
            for feature in _index_keys(feedback.fingerprint):
                self._index[feature].append(feedback)

    async def apply(self, text: str, verdicts: list[Verdict], rejudge: Rejudge) -> list[Verdict]:
        """Add the verdict on a flagged text, and turn each overturned one into a Pass."""
        if not text or not (self._has_flags or any(verdict.objects for verdict in verdicts)):
            return verdicts
        hashed_text = HashedText(text, self._key)
        for feedback in self._resembling(hashed_text):
            if feedback.kind == "missed":
                others = [v for v in verdicts if v.source != MODERATORS]
                verdicts = [*others, _verdict_on_copy(feedback)]
            elif feedback.fingerprint.pointers == hashed_text.fingerprint.pointers:
                verdicts = await _clear(feedback, hashed_text, verdicts, rejudge)
        return verdicts

    def _resembling(self, hashed_text: HashedText) -> list[Feedback]:
        """Return the feedback on near copies of a text, oldest first."""
        lists = (self._index.get(feature, ()) for feature in _index_keys(hashed_text.fingerprint))
        near = {feedback.case: feedback for entries in lists for feedback in entries}
        found = [
            feedback for feedback in near.values() if hashed_text.resembles(feedback.fingerprint)
        ]
        return sorted(found, key=lambda feedback: feedback.at)


def _index_keys(fingerprint: Fingerprint) -> list[int]:
    """The lowest hashes, enough of them that two near copies must share one."""
    return sorted(fingerprint.features)[: index_size(len(fingerprint.features))]


def _verdict_on_copy(feedback: Feedback) -> Verdict:
    verdict = replace(flagged(f"like the text flagged in case {feedback.case}"), case=feedback.case)
    if feedback.fingerprint.distinctive:
        return verdict
    return replace(verdict, suggestion="Review", score=70)


async def _clear(
    feedback: Feedback, hashed_text: HashedText, verdicts: list[Verdict], rejudge: Rejudge
) -> list[Verdict]:
    """Turn the verdicts that a false positive covers into Passes.

    Words that the cleared text lacked are judged by themselves, so that nobody can add an insult to
    a cleared text and pass.
    """
    covered = [verdict for verdict in verdicts if identity(verdict) in feedback.overturned]
    if covered and (added := hashed_text.words_not_in(feedback.fingerprint)):
        objections = {v.full_label for v in await rejudge(sentence_of(added)) if v.objects}
        covered = [
            verdict
            for verdict in covered
            if verdict.full_label not in objections
            and set(added).isdisjoint(words_in(" ".join(verdict.keywords)))
        ]
    reason = f"a moderator cleared this text in case {feedback.case}"
    return [
        replace(v, suggestion="Pass", reason=reason, case=feedback.case) if v in covered else v
        for v in verdicts
    ]
