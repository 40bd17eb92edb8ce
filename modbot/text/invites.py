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

_NAME = r"([\w-]+)"
_LANGUAGE = r"(?:/[a-z]{2}(?:-[a-z]{2})?)?"
# These sites' own pages.
_NOT_PAGES = (
    r"(?!(?:about|api|blog|bots?|dashboard|docs|faq|help|legal|login|premium|privacy|search"
    r"|servers|tags?|terms|tos)(?:/|$))"
)
_SHORT = rf"(?:/(?:invite|server/join|server|i|s))?/{_NOT_PAGES}{_NAME}"
_SERVER = rf"{_LANGUAGE}(?:/discord)?/(?:servers?|guilds?|join)(?:/join)?/{_NOT_PAGES}{_NAME}"
_CHAT = (
    rf"{_LANGUAGE}(?:/(?:channels?|chats?|groups?|join|joinchat)/@?|/@)"
    rf"(?!\w*bot$){_NOT_PAGES}([^/]+)(?:/stat|/join)?$"
)
_HOSTS_BY_PAGE = {
    _SHORT: "dsc.gg dsc.io dsc.lol discord.io discord.li discord.link discord.me discord.plus "
    "discordapp.io invite.gg inv.wtf",
    _SERVER: "disboard.org discadia.com discord.com discordapp.com discord.st discords.com "
    "discordbotlist.com discordhome.com discordlist.gg discordservers.com discordservers.me "
    "discord.boats disforge.com findadiscord.com top.gg",
    rf"/{_NOT_PAGES}(?!emojis?$|add$){_NAME}$": "discadia.com discord.st",
    r"(?:/joinchat)?/@?(?!\w*bot$)([\w+-]{4,})$": "t.do telegram.im tele.click tele.gg teleg.one "
    "teleg.run tg.pe tgclick.com tglink.ru tlgg.ru tlg.wtf tmtr.me ttttt.me tx.me",
    _CHAT: "tgstat.com tgstat.ru telemetr.io telemetr.me telegramchannels.me tlgrm.eu tlgrm.ru "
    "tdirectory.me telega.in telega.io telegramic.org tgram.io",
    r"/c/(-?\w+)": "combot.org",
}
_INVITE_PAGES: dict[str, list[str]] = {}
"""The paths that stand for one server or chat, on each invite shortener and directory."""
for _page, _hosts in _HOSTS_BY_PAGE.items():
    for _host in _hosts.split():
        _INVITE_PAGES.setdefault(_host, []).append(_page)


def invite_in(host: str, path: str) -> str | None:
    """Return the one spelling of the invite at this address, such as `discord.gg/code`."""
    if discord := _DISCORD.match(host + path):
        return f"discord.gg/{discord[1] or discord[2]}"
    telegram = _TELEGRAM.fullmatch(host + path)
    if not telegram:
        return _invite_through_other_site(host, path)
    path = telegram[1] or f"/{telegram[2]}{telegram[3] or ''}"
    if private := _PRIVATE_CHAT.match(path):
        return f"t.me/+{private[1]}"
    if folder := _FOLDER.match(path):
        return f"t.me{folder[0]}"
    public = _PUBLIC_CHAT.match(path)
    if public and public[1] not in _NOT_CHATS and not public[1].endswith("bot"):
        return f"t.me/{public[1]}"
    return None


def _invite_through_other_site(host: str, path: str) -> str | None:
    """A name there is not the invite's code, so the site stays in the spelling."""
    subdomain, _, parent = host.partition(".")
    is_mirror = subdomain in ("www", "canary", "ptb") or len(subdomain) <= 2
    site = parent if is_mirror and "." in parent else host
    for page in _INVITE_PAGES.get(site, ()):
        if found := re.match(page, path):
            return f"{site}/{found[1]}"
    return None
