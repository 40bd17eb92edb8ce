"""The count of what was missed or doubled, from the messages sent and what became of them."""

import re
from collections import Counter
from dataclasses import dataclass

MUTED_AT = 3
"""The strikes that bring a mute and a card. Nobody earns more, so a warning names each case."""

_CASES = re.compile(r"\(Cases? ([\d, ]+)\)|^\W*Case (\d+)", re.MULTILINE)
_RUSH = re.compile(r"(\d+) cases came in at once")


@dataclass(frozen=True)
class Sent:
    id: str
    member: str
    is_bad: bool


@dataclass(frozen=True)
class StoredCase:
    id: int
    message: str
    member: str
    strikes: int


@dataclass(frozen=True)
class Observed:
    """One community at the end: `cases` and `mute_jobs` as stored, the rest on the platform."""

    cases: list[StoredCase]
    mute_jobs: list[str]
    """The member of each."""
    deleted: set[str]
    muted: set[str]
    mute_calls: list[tuple[str, object]]
    """The member and the end of each."""
    posts: dict[str, list[str]]
    """The texts, by the job that sends them: `warn`, `escalate` or `notice`."""


def cases_named(texts):
    """How many of the texts name each case."""
    return Counter(
        number
        for text in texts
        for number in {int(x) for found in _CASES.findall(text) for x in "".join(found).split(",")}
    )


def count_faults(sent, observed, unrecorded):
    """Each kind of fault with its count.

    `unrecorded` has, by job name and case, the posts that a kill parted from their record. The
    repeats of those are left out.
    """
    bad = [message for message in sent if message.is_bad]
    cases = Counter(case.message for case in observed.cases)
    earned, strikes = Counter(message.member for message in bad), Counter()
    for case in observed.cases:
        strikes[case.member] += case.strikes
    to_mute = {member for member, count in earned.items() if count >= MUTED_AT}
    ends = Counter(member for member, _ in set(observed.mute_calls))
    named = {job: cases_named(texts) for job, texts in observed.posts.items()}
    doubled = {
        job: sum(max(0, times - 1 - unrecorded[job, case]) for case, times in its.items())
        for job, its in named.items()
    }
    warned = {case.message for case in observed.cases if case.id in named["warn"]}
    shown = {case.member for case in observed.cases if case.id in named["escalate"]}
    return {
        "not deleted": sum(x.id not in observed.deleted for x in bad),
        "without a case": sum(x.id not in cases for x in bad),
        "cases doubled": cases.total() - len(cases),
        "strikes missed": (earned - strikes).total(),
        "strikes doubled": (strikes - earned).total(),
        "warnings missed": sum(x.id not in warned for x in bad),
        "warnings doubled": doubled["warn"],
        "cards missed": max(0, len(to_mute - shown) - _unnamed(observed.posts["escalate"])),
        "cards doubled": doubled["escalate"] + len(named["escalate"]) - len(shown),
        "private notices doubled": doubled["notice"],
        "mutes missed": len(to_mute - observed.muted),
        # A call that is repeated with the same end changes nothing.
        "mutes doubled": ((Counter(observed.mute_jobs) | ends) - Counter(to_mute)).total(),
        "ordinary messages touched": sum(
            x.id in observed.deleted or x.id in cases for x in sent if not x.is_bad
        ),
    }


def _unnamed(cards):
    """In a rush, one card names the first few cases and only counts the rest."""
    rushes = ((_RUSH.search(card), card) for card in set(cards))
    return sum(int(rush[1]) - len(cases_named([card])) for rush, card in rushes if rush)
