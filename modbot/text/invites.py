"""Recognition of links that invite a reader into a Discord server or a Telegram chat."""

import re

_DISCORD = re.compile(
    r"(?:www\.)?discord\.gg(?:/invite)?/([\w-]+)"
    r"|(?:(?:www|ptb|canary)\.)?discord(?:app)?\.com/invite/([\w-]+)",
    re.ASCII,
)
_TELEGRAM = re.compile(r"(?:www\.)?(?:t\.me|telegram\.me|telegram\.dog)(/.*)|(\w+)\.t\.me(/.*)?")
# A plus before digits alone is a telephone number.
_PRIVATE_CHAT = re.compile(r"/(?:joinchat/|[+ ](?!\d+$))([\w-]+)", re.ASCII)
_FOLDER = re.compile(r"/addlist/[\w-]+", re.ASCII)
_PUBLIC_CHAT = re.compile(r"(?:/s)?/@?([a-z]\w{3,31})(?![\w/])", re.ASCII)
_NOT_CHATS = frozenset(
    [
        "addemoji",
        "addlist",
        "addstickers",
        "addtheme",
        "auth",
        "boost",
        "call",
        "confirmphone",
        "contact",
        "giftcode",
        "invoice",
        "joinchat",
        "login",
        "proxy",
        "setlanguage",
        "share",
        "socks",
    ]
)


def invite_in(host: str, path: str) -> str | None:
    """Return the one spelling of the invite at this address, such as `discord.gg/code`."""
    if discord := _DISCORD.match(host + path):
        return f"discord.gg/{discord[1] or discord[2]}"
    telegram = _TELEGRAM.fullmatch(host + path)
    if not telegram:
        return None
    path = telegram[1] or f"/{telegram[2]}{telegram[3] or ''}"
    if private := _PRIVATE_CHAT.match(path):
        return f"t.me/+{private[1]}"
    if folder := _FOLDER.match(path):
        return f"t.me{folder[0]}"
    public = _PUBLIC_CHAT.match(path)
    if public and public[1] not in _NOT_CHATS and not public[1].endswith("bot"):
        return f"t.me/{public[1]}"
    return None
