"""Every command: its handler, its parameters, and to whom it is offered."""

import functools
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Any

from modbot.commands import appeals, gate, lookups, review, sanctions, setup
from modbot.commands.context import CommandContext
from modbot.config.locales.catalogue import LANGUAGES, sentences_in
from modbot.values.commands import Command, Parameter

Handler = Callable[[CommandContext], Awaitable[None]]


@dataclass(frozen=True, slots=True)
class Entry:
    handler: Handler
    command: Command


def _translated(key: str) -> dict[str, str]:
    return {language: sentences_in(language)[key] for language in LANGUAGES}


def _parameter(name: str, kind: Any, *choices: str) -> Parameter:
    descriptions = _translated(f"parameter.{name}")
    return Parameter(name=name, kind=kind, descriptions=descriptions, choices=choices)


def _entry(
    name: str,
    handler: Handler,
    *parameters: Parameter,
    anyone: bool = False,
    in_private: bool = False,
    menu: bool = False,
) -> Entry:
    command = Command(
        name=name,
        descriptions=_translated(f"command.{name}"),
        parameters=parameters,
        for_moderators=not anyone,
        in_private=in_private,
        menu=_translated(f"menu.{name}") if menu else {},
    )
    return Entry(handler, command)


@functools.cache
def table() -> dict[str, Entry]:
    case = _parameter("case", "case")
    member = _parameter("member", "member")
    message = _parameter("message", "message")
    length = _parameter("length", "length")
    reason = _parameter("reason", "text")
    note = _parameter("note", "text")
    entries = [
        _entry("appeal", appeals.appeal, case, reason, anyone=True, in_private=True),
        _entry("strikes", lookups.strikes, anyone=True, in_private=True),
        _entry("report", review.report, message, reason, anyone=True, menu=True),
        _entry("privacy", lookups.privacy, anyone=True, in_private=True),
        _entry("setup", setup.setup, _parameter("group", "word")),
        _entry(
            "queue", review.queue, _parameter("decision", "word", "confirm", "dismiss"), case, note
        ),
        _entry(
            "appeals",
            appeals.appeals,
            _parameter("decision", "word", "accept", "reject"),
            case,
            note,
        ),
        _entry("case", lookups.case, case),
        _entry("history", lookups.history, member),
        _entry(
            "flag",
            review.flag,
            message,
            _parameter("action", "word", "withdraw"),
            case,
            reason,
            menu=True,
        ),
        _entry("warn", sanctions.act, member, reason),
        _entry("mute", sanctions.act, member, length, reason),
        _entry("unmute", sanctions.act, member, reason),
        _entry("kick", sanctions.act, member, reason),
        _entry("ban", sanctions.act, member, length, reason),
        _entry("unban", sanctions.act, member, reason),
        _entry("pardon", review.pardon, case, reason),
        _entry("check", lookups.check, _parameter("text", "text")),
        _entry("stats", lookups.stats),
        _entry(
            "verify", gate.verify, case, _parameter("answer", "word"), anyone=True, in_private=True
        ),
        _entry(
            "risk",
            gate.risk,
            _parameter("decision", "word", "trust", "distrust", "withdraw"),
            member,
        ),
        _entry("lockdown", gate.lockdown, _parameter("state", "word", "on", "off")),
    ]
    return {entry.command.name: entry for entry in entries}


def declarations() -> list[Command]:
    return [entry.command for entry in table().values()]
