"""The lists that the word rules name, but that patterns fill: links, handles, ages and names."""

import re
from collections.abc import Sequence
from functools import lru_cache

from modbot.providers.local.lookalike_domains import imitation_in, owner_of
from modbot.text.invites import invite_in
from modbot.text.links import FoundLink
from modbot.text.words import WordMatch

_OPEN_TO_ALL = ("discord.gg", "t.me", "telegram.me", "telegram.dog", "telegra.ph")
_WELL_KNOWN = re.compile(
    r"(?:^|\.)(?:(?:github|gitlab|youtube|google|microsoft|apple|amazon|reddit|imgur|tenor|giphy"
    r"|twitter|x|instagram|facebook|tiktok|stackoverflow|ubuntu|zendesk|bilibili|zhihu|weibo|vk"
    r"|askubuntu|stackexchange|pastebin|habr"
    r"|nexusmods|curseforge|ea|riotgames|playstation)\.com|(?:wikipedia|mozilla|python|debian)\.org"
    r"|(?:launchpad|sourceforge|minecraft|battle)\.net|youtu\.be|twitch\.tv|b23\.tv|gov|edu"
    r"|docs\.rs|readthedocs\.io|fandom\.com)$"
)
# Shorteners, free hosting, the cheapest endings, and names that are made of bait.
_RISKY = re.compile(
    r"^(?:bit\.ly|tinyurl\.com|cutt\.ly|is\.gd|rb\.gy|t\.ly|clck\.ru|goo\.su|shorturl\.at|dsc\.gg)$"
    r"|\.(?:(?:pages|workers)\.dev|(?:vercel|netlify|web)\.app|xyz|top|click|icu|cfd|sbs|tk|cyou)$"
    r"|\.(?:vip|buzz)$|(?:^|\.)[a-z]{0,4}\d{3,}[a-z]{0,3}\.cc$"
    r"|(?:dapp|rectif|airdrop|claim|giveaway|-reward|-allocation|presale)[^.]*\.[^.]+$"
    r"|(?:-(?:support|ticket|help|verif|wallet|gift|bonus|login|secure)[^.]*"
    r"|(?:support|tickets?|help|helpdesk|verify|wallet|gift|bonus|login|secure)-[^.]+)\.[^.]+$"
)
_PROGRAMS = (".apk", ".exe", ".scr", ".msi", ".bat", ".cmd", ".vbs", ".lnk", ".pif")
_HANDLE = re.compile(
    r"(?<![A-Za-z0-9<])@(?!everyone\b)[A-Za-z]\w{4,31}|\+\d[\d -]{8,16}\d", re.ASCII
)
_UNDER_18 = r"(?<![\d.,])(?:1[0-7]|[5-9])"
_THING = r"(?:laptop|pc|computer|phone|car|account|server|site|game|video|post|thread|cat|dog)s?\b"
_MINOR_AGE = re.compile(
    rf"{_UNDER_18}[ -]?(?:y[./]?o\b|(?:years?|yrs?)[ -]olds?\b(?! {_THING})"
    r"|(?:ти[ -]?)?летн|[岁歲])"
    rf"|\baged?:? ?{_UNDER_18}\b|(?<!\w)(?:1[0-7]f|f1[3-7])\b"
    rf"|\b(?:i'?m|i am|she'?s|she is|мне|ей) 1[0-7](?=[,.!]| and\b| и\b|$)"
    r"|\b(?:twelve|thirteen|fourteen|fifteen|sixteen|seventeen)[ -]years?[ -]old"
    r"|(?<![二三四五六七八九十])(?:十[一二三四五六七]?|[五六七八九])[岁歲]"
    # In Russian, an age and a length of time are said alike.
    r"|(?<!уже )(?<!более )(?<!опыт )(?<!стаж )(?<!за )(?<![\d.,])1[0-7] ?лет\b"
    r"(?! (?:назад|опыт|стаж|работ|на рынке|в сфере|в бизнесе))",
    re.IGNORECASE,
)
_PERSON = re.compile(
    r"\bDick (?!Head|Suck|Pic|Face|Rid|Hole|Bag|Wad|In\b|And\b|You\b)[A-Z][a-z]+"
    r"|\b(?:Mr|Mrs|Ms|Dr|Prof|Uncle|[A-Z])\.? (?:Dick|Dyke|Coon|Cock|Cumming|Kike)\b"
)


def link_lists(links: Sequence[FoundLink]) -> dict[str, list[WordMatch]]:
    """Sort a text's links into the lists for which they qualify."""
    found: dict[str, list[WordMatch]] = {}
    for link in links:
        host = link.host
        invite = invite_in(host, link.path)
        # A real offer of Nitro or of a game is on the service's own site; an invite is anyone's.
        if link.doubtful or (owner_of(host) and not invite and host not in _OPEN_TO_ALL):
            continue
        unknown, imitation = not _is_well_known(host), imitation_in(host)
        if imitation and imitation.plausible:
            imitation = None
        qualifies = {
            "link": True,
            "unknown-link": unknown,
            "risky-link": invite or imitation or _is_risky(host),
            "imitation": imitation,
            "download": unknown and is_program(link),
        }
        for name in filter(qualifies.get, qualifies):
            found.setdefault(name, []).append(WordMatch(link.start, link.end, host))
    return found


def link_signals(link: FoundLink) -> list[str]:
    """Return the model's terms for a link: a manual on a well-known site is no stranger's lure."""
    if invite_in(link.host, link.path):
        return ["§invite", "§risky-link"]
    lists = link_lists([link])
    if "unknown-link" not in lists:
        return ["§known link"]
    return ["§link", "§risky-link"] if "risky-link" in lists else ["§link"]


def is_program(link: FoundLink) -> bool:
    """Whether a link leads to a file that runs when it is opened."""
    return link.path.endswith(_PROGRAMS)


def handles_in(source: str) -> list[WordMatch]:
    """Return each `@name` and telephone number."""
    return _matches(_HANDLE, source)


def minor_ages_in(source: str) -> list[WordMatch]:
    """Return each age under 18."""
    return _matches(_MINOR_AGE, source)


def people_in(source: str) -> list[WordMatch]:
    """Return the rude words that their capitals and neighbours show to be somebody's name."""
    return _matches(_PERSON, source)


@lru_cache(maxsize=1024)
def _is_well_known(host: str) -> bool:
    return bool(_WELL_KNOWN.search(host))


@lru_cache(maxsize=1024)
def _is_risky(host: str) -> bool:
    return bool(_RISKY.search(host))


def _matches(pattern: re.Pattern[str], source: str) -> list[WordMatch]:
    return [WordMatch(*found.span(), found[0]) for found in pattern.finditer(source)]
