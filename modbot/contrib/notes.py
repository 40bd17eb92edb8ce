"""The `notes` plugin: `/rules`, and saved answers that moderators write."""

import hashlib
import unicodedata
from typing import TypedDict

from pydantic import Field

from modbot import Button, Call, Card, Context, Settings, command, feature

# A note, and the list of all names, must each fit one Discord message of 2,000 characters.
_LONGEST_TEXT = 1500
_LONGEST_NAME = 32
_MOST_NOTES = 50
_MOST_BUTTONS = 10

_SENTENCES = {
    "en": {
        "no_rules": "There are no rules yet. Moderators: use /savenote, with the name rules.",
        "none": "No notes are saved yet.",
        "unknown": "There is no such note. /notes lists them.",
        "list": "Send /note and one of these names:",
        "saved": "Saved. Anybody can read it with /note {name}",
        "deleted": "I deleted the note {name}.",
        "bad_name": "A note's name is one word of at most {most} characters.",
        "too_long": "That has {size} characters, and a note can have {most}. I did not save it.",
        "too_many": "There are {most} notes already. Delete one with /delnote first.",
        "privacy": "I keep the notes that moderators save, but not who wrote them.",
    },
    "ru": {
        "no_rules": "Правил пока нет. Модератор может сохранить заметку rules командой /savenote.",
        "none": "Заметок пока нет.",
        "unknown": "Такой заметки нет. Список — /notes.",
        "list": "Отправьте /note и одно из названий:",
        "saved": "Сохранено. Прочитать может любой: /note {name}",
        "deleted": "Я удалил заметку {name}.",
        "bad_name": "Название заметки — одно слово, символов в нём не больше {most}.",
        "too_long": "Символов здесь {size}, а можно не больше {most}. Я не сохранил заметку.",
        "too_many": "Заметок уже {most}. Сначала удалите одну командой /delnote.",
        "privacy": "Я храню заметки модераторов, пока их не удалят, но не запоминаю авторов.",
    },
    "zh": {
        "no_rules": "还没有保存规则。管理员可以用 /savenote 保存名为 rules 的笔记。",
        "none": "还没有保存笔记。",
        "unknown": "没有这条笔记。/notes 可列出全部笔记。",
        "list": "发送 /note 加上以下任一名称：",
        "saved": "已保存。任何人都可以查看：/note {name}",
        "deleted": "已删除笔记 {name}。",
        "bad_name": "笔记名称不能含空格，最多 {most} 个字符。",
        "too_long": "内容有 {size} 个字符，笔记最多 {most} 个，因此没有保存。",
        "too_many": "已有 {most} 条笔记。请先用 /delnote 删除一条。",
        "privacy": "我会保存管理员写的笔记，直到他们删除，但不记录作者。",
    },
}


class NotesSettings(Settings):
    """What `/rules` starts with."""

    rules: str = Field("", max_length=_LONGEST_TEXT)
    """What `/rules` shows until moderators save a note named `rules`.

    A community has up to 50 notes of 1,500 characters, each named by one word of up to 32.
    Discord's options hold no line breaks, so put longer rules here.
    """


class _Note(TypedDict):
    """A saved answer, with its name as the moderator typed it."""

    name: str
    text: str


@command(translations={"ru": "Показать правила", "zh": "查看规则"})
async def rules(call: Call, context: Context[NotesSettings]) -> str:
    """Show the rules."""
    return await _text_of("rules", context) or _say(context, "no_rules")


@command(translations={"ru": "Показать заметку", "zh": "查看笔记"})
async def note(call: Call, context: Context[NotesSettings], name: str) -> str:
    """Show a saved note."""
    return await _text_of(name, context) or _say(context, "unknown")


@command(translations={"ru": "Список заметок", "zh": "列出笔记"})
async def notes(call: Call, context: Context[NotesSettings]) -> str | Card:
    """List the saved notes."""
    stored: list[_Note | None] = [
        await context.storage.get(x) for x in await context.storage.keys()
    ]
    if not (names := sorted((each["name"] for each in stored if each), key=str.casefold)):
        return _say(context, "none")
    buttons = (Button(label=x, command=f"note {_key(x)}") for x in names[:_MOST_BUTTONS])
    return Card(lines=((_say(context, "list"),), (", ".join(names),)), buttons=tuple(buttons))


@command(right="moderate", translations={"ru": "Сохранить заметку", "zh": "保存笔记"})
async def savenote(call: Call, context: Context[NotesSettings], name: str, text: str) -> str:
    """Save a note, or replace the one of that name."""
    if _size(name) > _LONGEST_NAME or len(name.split()) != 1:
        return _say(context, "bad_name", most=_LONGEST_NAME)
    if _size(text) > _LONGEST_TEXT:
        return _say(context, "too_long", size=_size(text), most=_LONGEST_TEXT)
    key, keys = _key(name), await context.storage.keys()
    if key not in keys and len(keys) >= _MOST_NOTES:
        return _say(context, "too_many", most=_MOST_NOTES)
    await context.storage.set(key, _Note(name=name, text=text))
    return _say(context, "saved", name=name)


@command(right="moderate", translations={"ru": "Показать заметку всем", "zh": "向所有人发送笔记"})
async def postnote(call: Call, context: Context[NotesSettings], name: str) -> str | None:
    """Post a note in this room, for everybody to see."""
    if not (text := await _text_of(name, context)):
        return _say(context, "unknown")
    await context.post(call.room, text)
    return None


@command(right="moderate", translations={"ru": "Удалить заметку", "zh": "删除笔记"})
async def delnote(call: Call, context: Context[NotesSettings], name: str) -> str:
    """Delete a note."""
    if not (saved := await context.storage.get(_key(name))):
        return _say(context, "unknown")
    await context.storage.delete(_key(name))
    return _say(context, "deleted", name=saved["name"])


async def _text_of(name: str, context: Context[NotesSettings]) -> str:
    """A button gives the note's key in place of its name."""
    key, keys = _key(name), await context.storage.keys()
    saved: _Note | None = await context.storage.get(name if name in keys else key)
    if saved:
        return saved["text"]
    return context.settings.rules.strip() if key == _key("rules") else ""


def _key(name: str) -> str:
    """A hash, since keys are not encrypted and a button holds only ASCII. It is no valid name."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    return hashlib.sha256(folded.encode(errors="replace")).hexdigest()[: _LONGEST_NAME + 1]


def _size(text: str) -> int:
    """In UTF-16 units, as the platforms count."""
    return len(text.encode("utf-16-le", "replace")) // 2


def _say(context: Context[NotesSettings], sentence: str, **values: object) -> str:
    return _SENTENCES[context.language][sentence].format(**values)


plugin = feature(
    "notes",
    [rules, note, notes, savenote, postnote, delnote],
    settings=NotesSettings,
    doc="`/rules`, and saved answers that moderators write.",
    privacy=lambda settings, language: _SENTENCES[language]["privacy"],
)
