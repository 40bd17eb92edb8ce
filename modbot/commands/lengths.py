"""The length of a sanction, as moderators type it in English, Russian and Chinese."""

import re
from datetime import timedelta

from modbot.values.sanctions import ENDLESS

_UNITS = {
    1: "s|secs?|seconds?|с|сек|секунд[аыу]?|秒钟?",
    60: "m|mins?|minutes?|м|мин|минут[аыу]?|分[钟鐘]?",
    3600: "h|hrs?|hours?|ч|час(?:а|ов)?|小[时時]|钟头|[时時]",
    86_400: "d|days?|д|дн|день|дня|дней|сут|сутки|суток|天|日",
    604_800: "w|wks?|weeks?|н|нед|недел[яиюь]|周|週|星期|礼拜",
    2_592_000: "mos?|months?|мес|месяц(?:а|ев)?|月",
    31_536_000: "y|yrs?|years?|г|года?|лет|年",
}
_SPELLED = {
    spelling: amount
    for amount, spellings in {
        0.5: "half an|half a|пол|半",
        1: "a|an|one|один|одну|одни",
        1.5: "полтора|полторы",
        2: "two|два|две|двое|两|兩",
        3: "three|три|трое",
        4: "four|четыре",
        5: "five|пять",
        6: "six|шесть",
        7: "seven|семь",
        8: "eight|восемь",
        9: "nine|девять",
        10: "ten|десять",
        12: "twelve|двенадцать",
        15: "fifteen|пятнадцать",
        20: "twenty|двадцать",
        30: "thirty|тридцать",
    }.items()
    for spelling in spellings.split("|")
}
_CHINESE_DIGITS = "一二三四五六七八九"
_END = r"(?![a-zа-яё'’%]|-[a-zа-яё])"
_PART = re.compile(
    rf"""(?: (?P<digits> \d{{1,9}} (?:[.,]\d{{1,2}})? ) -?
        | (?P<chinese> [{_CHINESE_DIGITS}]?十[{_CHINESE_DIGITS}]? | [{_CHINESE_DIGITS}] )
        | (?P<spelled> {"|".join(map(re.escape, _SPELLED))} )
        | (?= час\b | день | сутки | неделю | месяц\b | год\b | минуту )
        | (?= (?:hour|day|week|month|year) (?:$|[,.]) ) )
    \s* (?: [个個] (?P<half> 半 )? )?
    (?P<unit> {"|".join(_UNITS.values())} ) {_END} (?P<and_half> 半 (?![个個小分]) )?""",
    re.IGNORECASE | re.VERBOSE,
)
_JOINT = re.compile(r"(?i)\.?[\s,]*(?:(?:and|и)\s+)?")
_OPENING = re.compile(r"(?i)(?:for|на)\s+|(?:禁言|封禁)\s*")
_FOREVER = re.compile(r"(?i)(?:forever|perm(?:a|anent|anently)?|навсегда|бессрочно)\b|永久")
_NO_LENGTH_BEFORE = re.compile(
    r"(?i)\s*(?:(?:ago|old|of|in a row|straight|назад|подряд)\b|[前内內])"
)
_IN_BRACKETS = re.compile(r"[(\[（]([^)\]）]+)[)\]）]")
_UNREAD = re.compile(
    rf"""(?ix) (?:(?:for|на)\s+)? (?:
        (?: (?:an?\s+)? (?:couple(?:\s+of)?|few|several) | пару | несколько | eleven | сорок
            | \w+ (?:teen|дцать|десят) | (?:twen|thir|for|fif|six|seven|eigh|nine)ty )
        (?:[-\s]\w+)?? \s+ (?:{"|".join(_UNITS.values())}) {_END}
      | (?:until|till) \s+ (?: tomorrow | tonight | morning | next | \w+day | \d )
      | до \s+ (?: завтра | утра | вечера | понедельника | конца | \d )
      | [{_CHINESE_DIGITS}十两半几]+ 个? (?: 分钟 | 小时 | 天 | 周 | 星期 | 月 | 年 ) (?!到) )"""
)


def leading_length(line: str) -> tuple[timedelta, str] | None:
    """Return the length that opens the line, and what follows it."""
    if (brackets := _IN_BRACKETS.match(line)) and (length := whole_length(brackets[1])):
        return length, line[brackets.end() :]
    start = opening.end() if (opening := _OPENING.match(line)) else 0
    if forever := _FOREVER.match(line, start):
        return ENDLESS, line[forever.end() :]
    seconds, end, last_unit = 0.0, 0, max(_UNITS) + 1
    # Units only get smaller: in `1h 3 days of spam`, the days belong to the reason.
    while (part := _PART.match(line, start)) and (unit := _unit(part)) < last_unit:
        if _is_prose(part, line[part.end() :]):
            break
        seconds, end, last_unit = seconds + _amount(part) * unit, part.end(), unit
        start = joint.end() if (joint := _JOINT.match(line, end)) else end
    if last_unit == 3600 and (minutes := re.match(r"[0-5][0-9](?!\S)", line[end:])):
        seconds, end = seconds + 60 * int(minutes[0]), end + 2
    if not 1 <= seconds <= ENDLESS.total_seconds():
        return None
    return timedelta(seconds=seconds), line[end:]


def whole_length(text: str) -> timedelta | None:
    """Return the length, if the text is nothing else."""
    found = leading_length(text.strip())
    return found[0] if found and not found[1].strip(" .!。") else None


def opens_with_time(line: str) -> bool:
    """Whether it opens with a time that is part of a sentence, such as `2 days ago`."""
    part = _PART.match(line)
    return bool(part and _NO_LENGTH_BEFORE.match(line, part.end()))


def opens_with_unread_length(line: str) -> bool:
    """Whether it may open with a length that `leading_length` cannot read, as `a few days` does."""
    found = _UNREAD.match(line)
    return bool(found and not _NO_LENGTH_BEFORE.match(line, found.end()))


def _is_prose(part: re.Match[str], rest: str) -> bool:
    if _NO_LENGTH_BEFORE.match(rest):
        return True
    if part["digits"]:
        return False
    # `a second account`, `ad` and `十分恶劣` are words.
    unit = part["unit"]
    is_short = len(unit) < 3 and not "一" <= unit[0] <= "鿿"
    return is_short or _unit(part) == 1 or (rest[:1].isalpha() and not _PART.match(rest))


def _unit(part: re.Match[str]) -> int:
    return next(size for size, names in _UNITS.items() if re.fullmatch(names, part["unit"], re.I))


def _amount(part: re.Match[str]) -> float:
    if digits := part["digits"]:
        amount = float(digits.replace(",", "."))
    elif chinese := part["chinese"]:
        tens, ten, ones = chinese.rpartition("十")
        amount = 10 * (_digit(tens) or 1) * bool(ten) + _digit(ones)
    else:
        amount = _SPELLED.get((part["spelled"] or "").lower(), 1)
    return amount + 0.5 * bool(part["half"] or part["and_half"])


def _digit(character: str) -> int:
    return _CHINESE_DIGITS.index(character) + 1 if character else 0
