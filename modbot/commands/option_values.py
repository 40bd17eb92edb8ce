"""The values of a plugin command's options, read from named options or from a typed line."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

from modbot.commands.arguments import leading_member, opens_with_mention
from modbot.commands.context import CommandContext
from modbot.commands.lengths import leading_length
from modbot.commands.targets import (
    optional_member,
)
from modbot.moderation.denied import Denied
from modbot.plugins.command_parameters import Option
from modbot.values.chat import Member

_INTEGER = re.compile(r"[-+]?\d{1,15}")
_NUMBER = re.compile(r"[-+]?\d{1,20}(?:[.,]\d{1,20})?(?:e[-+]?\d{1,3})?")
_EXAMPLES = {"member": "@name", "length": "30m", "integer": "3", "number": "2.5"}


def option_values(options: Sequence[Option], context: CommandContext) -> dict[str, object]:
    """Read a line from left to right. An optional value that is not next is left out."""
    invocation, values = context.invocation, dict[str, object]()
    line = invocation.text.strip()
    skipped: list[Option] = []
    for option in options:
        if named := invocation.options.get(option.name, "").strip():
            taken = (named, "") if _is_free_text(option) else _take(option, named, context)
            if taken is None or taken[1].strip():
                raise _refusal(option, options, context)
            values[option.name] = taken[0]
            continue
        # Otherwise `30x`, a mistyped length, would pass for the start of the text.
        numeric = [x for x in skipped if x.kind in ("length", "integer", "number")]
        if numeric and _is_free_text(option) and line[:1].isdigit():
            raise _refusal(numeric[0], options, context)
        if line and (taken := _take(option, line, context)):
            values[option.name], line, skipped = taken[0], taken[1].strip(), []
        elif option.kind == "member" and (replied := _replied_member(context, values)):
            values[option.name] = replied
        elif option.required:
            raise _refusal(option, options, context)
        else:
            values[option.name] = option.default
            skipped.append(option)
    if line and skipped:
        raise _refusal(skipped[0], options, context)
    if line and options:
        raise Denied("deny.usage", usage=_example(options, context))
    return values


def _take(option: Option, line: str, context: CommandContext) -> tuple[object, str] | None:
    word, rest = [*line.split(maxsplit=1), ""][:2]
    match option.kind:
        case "member":
            return _take_member(line, context)
        case "length":
            return leading_length(line)
        case "integer" if _INTEGER.fullmatch(word):
            return int(word), rest
        case "number" if _NUMBER.fullmatch(word):
            number = float(word.replace(",", "."))
            return (number, rest) if math.isfinite(number) else None
        case "word" if option.choices and word not in option.choices:
            return next(((x, rest) for x in option.choices if x.lower() == word.lower()), None)
        case "word":
            return word, rest
        case "text":
            return line, ""
    return None


def _take_member(line: str, context: CommandContext) -> tuple[Member, str] | None:
    invocation = context.invocation
    # In a reply, a number too short for an id belongs to the next option.
    if (invocation.target or invocation.replied) and not opens_with_mention(line, invocation):
        return None
    if (found := leading_member(line, invocation)) is None:
        return None
    if (member := optional_member(context, found[0])) is None:
        return None
    return replace(member, name=member.name or member.id), found[1].lstrip(",:")


def _replied_member(context: CommandContext, values: dict[str, object]) -> Member | None:
    is_first = not any(isinstance(value, Member) for value in values.values())
    return optional_member(context, None) if is_first else None


def _is_free_text(option: Option) -> bool:
    return option.kind in ("word", "text") and not option.choices


def _refusal(option: Option, options: Sequence[Option], context: CommandContext) -> Denied:
    kind = "choice" if option.choices else "text" if _is_free_text(option) else option.kind
    return Denied(
        f"option.{kind}",
        option=option.name,
        choices=", ".join(option.choices),
        example=_example(options[: options.index(option) + 1], context, options),
    )


def _example(
    shown: Sequence[Option], context: CommandContext, others: Sequence[Option] = ()
) -> str:
    """A line that gives the options shown, and any other that is required."""
    options = [*shown, *(x for x in others if x.required and x not in shown)]
    words = [x.choices[0] if x.choices else _EXAMPLES.get(x.kind, x.name) for x in options]
    return " ".join([f"/{context.invocation.command}", *words])
