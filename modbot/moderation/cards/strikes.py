"""The strikes that an undone case had given, which the case itself no longer holds."""

from collections.abc import Sequence

from modbot.values.cases import Case


def strikes_taken_back(case: Case, history: Sequence[Case]) -> int:
    """They are the part of its total that the member's other cases do not account for."""
    if not case.is_void:
        return 0
    rest = case.total_strikes - sum(other.strikes for other in history if other.id in case.counted)
    if not case.counted:
        return rest
    # Some of those may have been undone too, or be older than `history` goes.
    return max(0, min(rest, max((x.strikes for x in case.findings if not x.shadow), default=0)))
