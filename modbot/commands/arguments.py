"""Gives each part of a command line to its parameter."""

import re
from collections.abc import Sequence

from modbot.commands.lengths import (
    leading_length,
    opens_with_time,
    opens_with_unread_length,
    whole_length,
)
from modbot.values.commands import Invocation, Parameter

_PUNCTUATION = ",.:;!，。：；、！"
_SEPARATOR = re.compile(rf"\s*(?:[{_PUNCTUATION}]\s*|[-—–]\s+)?")
_WORD_ENDS = rf"(?=$|\s|[{_PUNCTUATION}](?![0-9]))"
_CASE = re.compile(
    rf"(?i)(?P<mark>(?:case|дело|记录)\s*[#№]?\s*|[#№]\s*)?(?P<number>[0-9]{{1,9}}){_WORD_ENDS}"
)
_MEMBER = re.compile(
    rf"""(?ix) (?: id[:=]?\s* | tg://user\?id= | <@!? | [(\#] )? (?P<id> -?[0-9]{{4,20}} ) [>)]?
    {_WORD_ENDS} | (?P<name> @\w+ | (?:https?://)? t\.me/\w+ {_WORD_ENDS} )"""
)
_SENTENCE_OPENING = re.compile(
    r"""(?x) \s* (?: $ | [,.:;，。：；—–-] | \n | [A-ZА-ЯЁ](?![A-ZА-ЯЁ]) | [我这那请是]
    | (?: i|im|it|its|my|me|a|an|the|this|that|he|she|they|we|you|was|is|not|no|please|sorry
        | because|just|я|это|мой|моя|мне|меня|не|он|она|пожалуйста|простите|извините ) \b )"""
)
_NUMBER_IN_REASON = re.compile(
    r"""(?ix) \d+ (?: (?:st|nd|rd|th|fa)\b | -?(?:й|ой|ий|ый|ое|ая|го)\b | [%+$€₽] | /\d
    | \s* (?: times|strikes|warn|links|messages|ads|posts|accounts|reports
            | раз|предупрежд|ссыл|сообщени|жалоб|[次条] ) )"""
)
_TELLS_WHEN = re.compile(r"(?i)\b(?:in|within|after|every|last|past|age|за|через)$")
_SHORT = re.compile(r"(?:\d+[^\W\d]{1,3}\s*)+")
_DOING = re.compile(r"(?i)\w(?:ing|ed)$")


def bind(parameters: Sequence[Parameter], invocation: Invocation) -> dict[str, str]:
    """Take the arguments that open the line, in any order. The rest is its text."""
    arguments = {name: text.strip() for name, text in invocation.options.items() if text.strip()}
    unfilled = [x for x in parameters if x.name not in arguments]
    rest = invocation.text.strip()
    while rest and (taken := _take_any(unfilled, rest, invocation)):
        parameter, value, rest = taken
        arguments[parameter.name] = value
        unfilled.remove(parameter)
        rest = _SEPARATOR.sub("", rest, count=1)
    for parameter in unfilled:
        value = ""
        if parameter.kind == "member" and not _is_reply(invocation):
            value, rest = _member_anywhere(rest, invocation)
        elif parameter.kind == "length":
            value, rest = _unclear_or_last_length(rest, invocation)
        elif parameter.kind == "text":
            value = rest
        if value:
            arguments[parameter.name] = value
    return arguments


def plainly_names_case(line: str) -> bool:
    """Whether the number that opens the line is a case's, unlike that of `2 friends dared me`."""
    found = _CASE.match(line)
    return bool(found and (found["mark"] or _SENTENCE_OPENING.match(line, found.end())))


def opens_with_mention(line: str, invocation: Invocation) -> bool:
    """Whether the line opens with a mention, or with a number too long to be a count."""
    word = _split(line)[0]
    return word in invocation.names or bool(re.fullmatch(r"@\w+|-?[0-9]{7,}", word))


def leading_member(line: str, invocation: Invocation) -> tuple[str, str] | None:
    """Return the id or the username that opens the line, and what follows it."""
    word, rest = _split(line)
    if word in invocation.names:
        return word, rest
    found = _MEMBER.match(line)
    return (found["id"] or found["name"], line[found.end() :]) if found else None


def _take_any(
    parameters: Sequence[Parameter], line: str, invocation: Invocation
) -> tuple[Parameter, str, str] | None:
    takes_length = any(parameter.kind == "length" for parameter in parameters)
    for parameter in parameters:
        if parameter.kind == "member" and takes_length and _is_length_not_id(line, invocation):
            continue
        if taken := _take(parameter, line, invocation):
            return parameter, *taken
    return None


def _take(parameter: Parameter, line: str, invocation: Invocation) -> tuple[str, str] | None:
    word, rest = _split(line)
    match parameter.kind:
        case "case" if found := _CASE.match(line):
            return found["number"], line[found.end() :]
        # A reply may name somebody else, as when it answers a complaint about them.
        case "member":
            return leading_member(line, invocation)
        case "word" if not parameter.choices:
            return word.lower(), rest
        case "word" if (choice := word.lower().rstrip(_PUNCTUATION)) in parameter.choices:
            return choice, rest
        case "length" if length := leading_length(line):
            return line.removesuffix(length[1]), length[1]
    return None


def _is_length_not_id(line: str, invocation: Invocation) -> bool:
    """`1440 min` is a length where the member is given otherwise. A longer number is an id."""
    word, length = _split(line)[0], leading_length(line)
    if length is None or word in invocation.names or len(word) > 4:
        return False
    return _is_reply(invocation) or bool(_MEMBER.match(length[1].lstrip()))


def _member_anywhere(line: str, invocation: Invocation) -> tuple[str, str]:
    """The only mention in the line, else its first word."""
    words = line.split()
    mentions = {word for word in words if opens_with_mention(word, invocation)}
    if len(mentions) != 1:
        return _split(line)
    [mention] = mentions
    return mention, " ".join(word for word in words if word != mention)


def _unclear_or_last_length(line: str, invocation: Invocation) -> tuple[str, str]:
    """A length that follows the reason. What only may be one is returned to be refused."""
    if opens_with_mention(line, invocation):
        return "", line
    number = re.sub(r"(?i)^(?:for|на)\s+", "", line)
    if number[:1].isdigit() and not (_NUMBER_IN_REASON.match(number) or opens_with_time(number)):
        return _split(number)
    length, reason = _last_length(line)
    # Taken for the reason, it would make a ban that was meant to end last for ever.
    return (line, "") if not length and opens_with_unread_length(line) else (length, reason)


def _last_length(line: str) -> tuple[str, str]:
    splits = ((line[: gap.start()], line[gap.end() :]) for gap in re.finditer(r"\s+|(?<=，)", line))
    reason, length = next((x for x in splits if whole_length(x[1])), (line, ""))
    preposition = length.lower().partition(" ")[0]
    is_set_apart = reason.endswith((*_PUNCTUATION, "-", "—"))
    is_announced = is_set_apart or preposition in ("for", "на")
    if not length or _TELLS_WHEN.search(reason) or not (is_announced or length[0].isdigit()):
        return "", line
    is_plain = is_announced or " " not in reason or " " not in length or _SHORT.fullmatch(length)
    # `spamming for 2 hours` may say how long the offence lasted.
    if not is_plain or (preposition == "for" and _DOING.search(reason)):
        return line, ""
    return length, reason.rstrip(f"{_PUNCTUATION} -—")


def _is_reply(invocation: Invocation) -> bool:
    return bool(invocation.target or invocation.replied)


def _split(line: str) -> tuple[str, str]:
    word, rest = [*line.split(maxsplit=1), "", ""][:2]
    return word, rest
