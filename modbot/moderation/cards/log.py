"""What the log room is shown. It names members, and never quotes their messages."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta

from modbot.config.locales.catalogue import Catalogue, joined
from modbot.moderation.cards.reasons import grounds_for_moderators
from modbot.values.cards import Card, Line, Verbatim
from modbot.values.cases import Case
from modbot.values.log_entry import LogEntry

_MOST_CHARACTERS = 1700  # With its markup, that fits one message on Discord.
_MOST_LINES = 20  # Telegram drops the formatting of a message after 100 spans.
_SUM_UP_ABOVE = 3 * _MOST_LINES
_MOST_RANGES = 30
_MOST_GROUNDS = 3
_LATE = timedelta(minutes=2)


def log_card(
    entries: Mapping[int, LogEntry],
    cases: Mapping[int, Case],
    heading: str,
    words: Catalogue,
    now: datetime,
) -> tuple[Card, list[int]]:
    """One message of the oldest entries, with the numbers of those that it covers."""
    groups = _alike(entries, across_cases=False)
    if len(groups) > _SUM_UP_ABOVE:
        groups = _alike(entries, across_cases=True)
    lines: list[Line] = [(_as_text(heading, 60),)] if heading else []
    covered: list[int] = []
    for numbers in groups[:_MOST_LINES]:
        line = _line([entries[number] for number in numbers], cases, words, now)
        if covered and sum(map(_size, [*lines, line])) > _MOST_CHARACTERS:
            break
        lines.append(line)
        covered += numbers
    return Card(lines=tuple(lines), for_moderators=True), covered


def what_was_done(what: str, length: timedelta | None, words: Catalogue) -> str:
    done = words.text_or(f"logged.{what}", words.text_or(f"action.{what}", what))
    return words.text("log.for", what=done, length=words.duration(length)) if length else done


def _alike(entries: Mapping[int, LogEntry], *, across_cases: bool) -> list[list[int]]:
    """The numbers of the entries that share a line, such as the deletions of one flood."""
    groups: dict[object, list[int]] = {}
    for number, entry in entries.items():
        act = (entry.what, entry.length, entry.by, entry.rule, entry.shadow)
        key = number if entry.case is None else (act, across_cases or entry.case)
        groups.setdefault(key, []).append(number)
    return list(groups.values())


def _line(
    alike: Sequence[LogEntry], cases: Mapping[int, Case], words: Catalogue, now: datetime
) -> Line:
    return joined(*_sentences(alike, cases, words, now))


def _sentences(
    alike: Sequence[LogEntry], cases: Mapping[int, Case], words: Catalogue, now: datetime
) -> Iterator[Line]:
    entry, stop = alike[0], words.text("found.stop")
    numbers = sorted({each.case for each in alike if each.case})
    what = what_was_done(entry.what, entry.length, words)
    what += f" ×{len(alike)}" if len(alike) > 1 else ""
    if now - entry.at > _LATE:
        yield (f"{entry.at:%H:%M} UTC",)
    if entry.shadow:
        yield words.line("log.shadow")
    if len(numbers) > 1:
        yield words.line("log.cases", cases=_ranges(numbers), what=what)
    elif numbers and entry.what != "lockdown":  # A raid's case is against nobody.
        case = cases[numbers[0]]
        name = _as_text(case.evidence.member.name if case.evidence else "", 40)
        who = _named(name, case.member)
        yield joined(
            words.line("log.case", case=case.id), (*who, words.text("log.what", what=what))
        )
    else:
        what = what[:1].upper() + what[1:]
        yield (f"{what}: ", _as_text(entry.detail, 200), stop) if entry.detail else (what + stop,)
        if numbers:
            yield words.line("log.case", case=numbers[0])
    if by := entry.by:
        is_own_interface = numbers and cases[numbers[0]].is_from_platform
        key = "log.by_hand" if is_own_interface else "log.by"
        yield joined(words.text(key), (*_named(_as_text(by.name, 40), by.moderator), stop))
        if by.text:
            yield words.line("warning.reason", reason=_as_text(by.text, 100))
    elif entry.rule:
        grounds = dict.fromkeys(grounds_for_moderators(cases[x], words) for x in numbers)
        told = words.text("found.comma").join(list(grounds)[:_MOST_GROUNDS])
        yield words.line("found.why", grounds=told[:200])


def _named(name: Verbatim, account: str) -> Line:
    return (name, f" ({account})") if name.text else (account,)


def _as_text(text: str, most: int) -> Verbatim:
    """On one line, so that nobody's name can pass for a line of the log."""
    flat = " ".join(text.split())
    return Verbatim(flat if len(flat) <= most else f"{flat[: most - 1]}…")


def _ranges(numbers: Sequence[int]) -> str:
    known = set(numbers)
    firsts = [number for number in numbers if number - 1 not in known]
    lasts = [number for number in numbers if number + 1 not in known]
    ranges = [f"{a}–{b}" if a < b else str(a) for a, b in zip(firsts, lasts, strict=True)]
    if len(ranges) > _MOST_RANGES:
        ranges[_MOST_RANGES - 2 : -1] = ["…"]
    return ", ".join(ranges)


def _size(line: Line) -> int:
    """In UTF-16 units, as the platforms count, with room for each span's markup."""
    texts = (span if isinstance(span, str) else getattr(span, "text", "") for span in line)
    return sum(len(text.encode("utf-16-le", "replace")) // 2 + 2 for text in texts)
