"""Gives each word of a command line to its parameter."""

import re
from collections.abc import Sequence

from modbot.values.commands import Invocation, Parameter

_NUMBER = re.compile(r"#?[0-9]{1,9}")
_MEMBER = re.compile(r"@.*|-?[0-9]{4,}")
_UNIT = re.compile(r"(?i)(?:second|minute|hour|day|week)s?")


def bind(parameters: Sequence[Parameter], invocation: Invocation) -> dict[str, str]:
    """A word that does not fit an optional parameter is offered to the next."""
    arguments = {name: text.strip() for name, text in invocation.options.items() if text.strip()}
    rest = invocation.text.strip()
    for parameter in parameters:
        if rest and parameter.name not in arguments:
            value, rest = _take(parameter, rest, invocation)
            if value:
                arguments[parameter.name] = value
    return arguments


def _take(parameter: Parameter, line: str, invocation: Invocation) -> tuple[str, str]:
    word, rest = _split(line)
    match parameter.kind:
        case "text":
            return line, ""
        case "case" if _NUMBER.fullmatch(word):
            return word, rest
        case "member" if invocation.target is None or word in invocation.names:
            return word, rest
        # A reply may name somebody else, as when it answers a complaint about them.
        case "member" if _MEMBER.fullmatch(word):
            return word, rest
        case "word" if not parameter.choices or word.lower() in parameter.choices:
            return word.lower(), rest
        case "length" if word[0].isdigit():
            unit, after = _split(rest)
            return (f"{word} {unit}", after) if _UNIT.fullmatch(unit) else (word, rest)
    return "", line


def _split(line: str) -> tuple[str, str]:
    word, rest = [*line.split(maxsplit=1), "", ""][:2]
    return word, rest
