"""The streaming reader of the JSON exports of Telegram Desktop and DiscordChatExporter."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any, TextIO

import ijson

from modbot.cli.scan.exported_content import discord_files, telegram_files, telegram_kinds
from modbot.cli.scan.json_repair import RepairedJson
from modbot.cli.scan.rows import ExportRow, Reject, with_time
from modbot.errors import InputError
from modbot.values.chat import Link, Member, Room

Json = dict[str, Any]

_DEEPEST = 50
_MESSAGE = re.compile(r"(?:(?:left_)?chats\.list\.item\.)?messages\.item")
_ABOUT_THE_CHAT = re.compile(r"(?:(?:left_)?chats\.list\.item\.)?(id|type|guild\.id|channel\.\w+)")
_TIME_KEYS = ("date_unixtime", "date", "timestamp")
_DISCORD_EPOCH = datetime(2015, 1, 1, tzinfo=UTC)


def read_json_export(file: TextIO, path: Path, reject: Reject) -> Iterator[ExportRow]:
    for number, (chat, message) in enumerate(_messages(file, path), 1):
        try:
            read = _from_discord if "author" in message else _from_telegram
            row = read(chat, message)
        except (LookupError, TypeError, AttributeError, OverflowError):
            reject(number, "this message lacks a field that the exporter writes")
        except ValueError as error:
            reject(number, str(error))
        else:
            if row:
                yield with_time(row, _time_of(message), reject)


def _messages(file: TextIO, path: Path) -> Iterator[tuple[Json, Json]]:
    """Each message, with what the file has said of its chat so far."""
    chat: Json = {}
    builder, depth, count, is_export = None, 0, 0, False
    try:
        for prefix, event, value in ijson.parse(RepairedJson(file)):
            depth += event.startswith("start_") - event.startswith("end_")
            if depth > _DEEPEST:
                raise InputError(f"{path}: nested more than {_DEEPEST} levels deep")
            if builder is None and event == "start_map" and _MESSAGE.fullmatch(prefix):
                builder, its_depth = ijson.ObjectBuilder(), depth
            if builder is not None:
                builder.event(event, value)
                if depth < its_depth:
                    count += 1
                    yield chat, builder.value
                    builder = None
            elif about := _ABOUT_THE_CHAT.fullmatch(prefix):
                chat[about[1]] = str(value)
            else:
                is_export |= bool(_MESSAGE.fullmatch(f"{prefix}.item"))
    except UnicodeEncodeError:
        raise InputError(f"{path}: this is not text in that encoding; check --encoding") from None
    except ijson.JSONError:
        raise InputError(f"{path}: not valid JSON after {count} messages; is it cut off?") from None
    if not is_export:
        raise InputError(
            f"{path}: no `messages`; expected an export of Telegram Desktop or DiscordChatExporter"
        )


def _time_of(message: Json) -> str:
    return str(next(filter(None, map(message.get, _TIME_KEYS)), ""))


def _from_telegram(chat: Json, message: Json) -> ExportRow | None:
    joins = message.get("action") in ("join_group_by_link", "join_group_by_request")
    if message["type"] not in ("message", "service", "unsupported"):
        raise ValueError("its `type` is none that Telegram Desktop writes")
    if message["type"] != "message" and not joins:
        return None
    who = "actor" if joins else "from"
    kind, number = re.findall(r"([a-z]*)(.*)", str(message[f"{who}_id"]))[0]
    is_group_itself = kind == "channel" and number == chat.get("id")
    parts = message["text"] if isinstance(message.get("text"), list) else [message.get("text", "")]
    styled = [part for part in parts if isinstance(part, dict)]
    poll = message.get("poll", {})
    lines = [
        "".join(part["text"] if isinstance(part, dict) else part for part in parts),
        poll.get("question"),
        *(answer["text"] for answer in poll.get("answers", ())),
    ]
    sign = "-" if chat.get("type") == "private_group" else "-100"
    return ExportRow(
        position=int(message["id"]),
        text="\n".join(filter(None, lines)),
        links=tuple(
            Link(url=part["href"], label=part["text"]) for part in styled if "href" in part
        ),
        attachments=telegram_files(message),
        contains=telegram_kinds(message),
        mentions=tuple(part["text"] for part in styled if part["type"].startswith("mention")),
        author=Member(
            id=f"-100{number}" if kind == "channel" else number,
            name=message.get(who) or "",
            kind="channel" if kind == "channel" else "user",
            is_moderator=is_group_itself,
        ),
        # An export does not mark an album, whose parts all have the same time.
        album=f"{number} {_time_of(message)}" if message.keys() & {"photo", "file"} else None,
        forwarded="forwarded_from" in message,
        community=f"telegram:{sign}{chat.get('id', '')}",
        joins=joins,
    )


def _from_discord(chat: Json, message: Json) -> ExportRow | None:
    joins = message["type"] == "GuildMemberJoin"
    if message["type"] not in ("Default", "Reply") and not joins:
        return None
    author, channel = message["author"], chat.get("channel.id", "scan")
    forwarded = (message.get("forwardedMessage") or {}).get("content")
    return ExportRow(
        position=int(message["id"]),
        text="" if joins else "\n".join(filter(None, [message["content"], forwarded])),
        attachments=discord_files(message),
        contains=("forward",) if message.get("forwardedMessage") else (),
        mentions=tuple(str(user["id"]) for user in message.get("mentions", ())),
        author=Member(
            id=str(author["id"]),
            name=author.get("nickname") or author["name"],
            kind="bot" if author.get("isBot") else "user",
            roles=frozenset(str(r[key]) for r in author.get("roles", ()) for key in ("id", "name")),
            created_at=_DISCORD_EPOCH + timedelta(milliseconds=int(author["id"]) >> 22),
        ),
        community=f"discord:{chat.get('guild.id', '')}",
        room=Room(id=channel, scopes=(channel, chat.get("channel.categoryId", ""))),
        joins=joins,
    )
