"""Looks a newcomer up in every list at once, and puts a hit before the policy."""

import asyncio
from collections.abc import Awaitable, Callable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial

from modbot import Context, Joined, Unavailable, Verdict, feature, on
from modbot.contrib.banlists import id_lists, services, shared_bans
from modbot.contrib.banlists.sentences import SENTENCES
from modbot.contrib.banlists.settings import BanListSettings

_REST = timedelta(minutes=1)


@dataclass(frozen=True, slots=True)
class _Lookup:
    """One list, ready to be asked about one member."""

    sub_label: str
    name: str
    """For the operator and moderators. It is never a whole address, which may hold a key."""
    ask: Callable[[], Awaitable[bool]]


@on(Joined)
async def check(event: Joined, context: Context[BanListSettings]) -> None:
    if event.member.kind != "user":
        return
    member, words = event.member.id, SENTENCES[context.language]
    lookups = list(_lookups(member, context))
    answers = await asyncio.gather(*(_is_listed(lookup, context) for lookup in lookups))
    found = (lookup for lookup, is_listed in zip(lookups, answers, strict=True) if is_listed)
    hits = [(lookup.sub_label, words["listed"].format(name=lookup.name)) for lookup in found]
    if context.settings.group and await shared_bans.is_banned_elsewhere(member, context):
        hits.append(("Shared", words["shared"]))
    if hits:
        reason = "; ".join(reason for _, reason in hits)
        await context.report(event, Verdict.block("BanList", sub_label=hits[0][0], reason=reason))


def _lookups(member: str, context: Context[BanListSettings]) -> Iterator[_Lookup]:
    """In order of which names the verdict: the operator's own lists come first."""
    settings, platform = context.settings, context.community.id.partition(":")[0]

    async def is_in(name: str, load: Callable[[], Awaitable[id_lists.IdList]]) -> bool:
        listed = await load()
        if listed.first_bad_line:
            context.alert(f"{name} has lines that are no id, first line {listed.first_bad_line}.")
        return not listed.ids.isdisjoint((member, f"{platform}:{member}"))

    for path in settings.files:
        yield _Lookup(
            "File", path.name, partial(is_in, path.name, partial(id_lists.from_file, path))
        )
    for number, url in enumerate(settings.urls, 1):
        name = f"{url.host} (URL {number})"
        load = partial(id_lists.from_url, context.http, str(url), context.now, settings.refresh)
        yield _Lookup("URL", name, partial(is_in, name, load))
    if platform == "telegram" and settings.cas:
        ask = partial(services.is_in_cas, context.http, str(settings.cas_url), member)
        yield _Lookup("CAS", "CAS", ask)
    if platform == "telegram" and settings.lols:
        ask = partial(services.is_in_lols, context.http, str(settings.lols_url), member)
        yield _Lookup("lols", "lols", ask)


async def _is_listed(lookup: _Lookup, context: Context[BanListSettings]) -> bool:
    """A list that is down lists nobody. One that hangs rests, as joins are checked in turn."""
    key = f"{lookup.name} rests until"
    if (until := await context.storage.get(key)) and datetime.fromisoformat(until) > context.now:
        return False
    try:
        async with asyncio.timeout(context.settings.timeout.total_seconds()):
            return await lookup.ask()
    except TimeoutError:
        await context.storage.set(key, (context.now + _REST).isoformat())
        cause = "it did not answer in time"
    except Unavailable as error:
        cause = str(error)
    context.alert(f"The list {lookup.name} is down, so it holds nobody: {cause}.")
    return False


def _privacy(settings: BanListSettings, language: str) -> str:
    words = SENTENCES[language]
    both = ("CAS", settings.cas, settings.cas_url), ("lols", settings.lols, settings.lols_url)
    asked = ", ".join(f"{name} ({url.host})" for name, is_on, url in both if is_on)
    sentences = (
        words["sent"].format(services=asked) if asked else "",
        words["local"] if settings.files or settings.urls else "",
        words["kept"] if settings.group else "",
    )
    return " ".join(filter(None, sentences))


banlists = feature(
    "banlists",
    [check, shared_bans.share, shared_bans.withdraw],
    settings=BanListSettings,
    doc="Check each newcomer against ban lists, and the bans of other communities in a group.",
    privacy=_privacy,
)
