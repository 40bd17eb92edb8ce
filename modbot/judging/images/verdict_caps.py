"""The caps that lower most verdicts on an image from Block to Review.

Members post screenshots of abuse and of scams to report them, and OCR misreads.
"""

from dataclasses import replace

from modbot.values.verdicts import Verdict

_DOUBTFUL_SCORE = 70  # Some rules go by the score alone, such as the strict preset's on swearing.


def of_writing(verdict: Verdict) -> Verdict:
    """Cap a verdict on OCR text at Review: the words may be somebody else's, or misread."""
    return _capped(verdict, "in an image", may_block=False)


def of_code(verdict: Verdict) -> Verdict:
    """Cap a verdict on a QR code at Review, unless it is a library's.

    A QR code is read exactly, and works for whoever scans it, as a link does.
    """
    return _capped(verdict, "in a QR code", may_block=verdict.source_kind == "library")


def of_provider(verdict: Verdict) -> Verdict:
    """Cap a provider's Abuse verdict at Review: the image may be the victim's screenshot."""
    return _capped(verdict, "in an image", may_block=verdict.label != "Abuse")


def _capped(verdict: Verdict, where: str, *, may_block: bool) -> Verdict:
    if not may_block:
        score = min(verdict.score, _DOUBTFUL_SCORE)
        verdict = replace(verdict, suggestion="Review", score=score, review_only=True)
    return replace(verdict, reason=f"{where}: {verdict.grounds}" if verdict.grounds else where)
