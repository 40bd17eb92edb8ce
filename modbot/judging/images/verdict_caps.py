"""What an image may get blocked for.

Members post screenshots of abuse and of scams to report them, and OCR misreads.
"""

from dataclasses import replace

from modbot.values.verdicts import Verdict

_DOUBTFUL_SCORE = 70  # Some rules go by the score alone, such as the strict preset's on swearing.


def of_writing(verdict: Verdict) -> Verdict:
    """The words may be somebody else's, or not be there at all."""
    return _found(verdict, "in an image", may_block=False)


def of_code(verdict: Verdict) -> Verdict:
    """A QR code is read exactly, and works for whoever scans it, as a link does."""
    return _found(verdict, "in a QR code", may_block=verdict.source_kind == "library")


def of_provider(verdict: Verdict) -> Verdict:
    """Abuse in an image is as likely to be the victim's screenshot."""
    return _found(verdict, "in an image", may_block=verdict.label != "Abuse")


def _found(verdict: Verdict, where: str, *, may_block: bool) -> Verdict:
    if not may_block:
        verdict = replace(verdict, suggestion="Review", score=min(verdict.score, _DOUBTFUL_SCORE))
    return replace(verdict, reason=f"{where}: {verdict.grounds}" if verdict.grounds else where)
