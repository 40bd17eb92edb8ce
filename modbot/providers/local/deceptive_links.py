"""The check for deceptive links: look-alike domains, and text that hides its target."""

import re
from collections.abc import Iterator, Sequence

from modbot.providers.local.lookalike_domains import imitation_in, owner_of
from modbot.providers.local.pattern_lists import is_program
from modbot.text.links import FoundLink, find_links
from modbot.values.provider_api import Request
from modbot.values.verdicts import Verdict

# The link reader knows the ways to write a target, so this finds only where one opens.
_LABEL = re.compile(r"\[([^\[\]\n]{1,300})\]\(([\s<>*_|~`\"']*+)(?=//|[^().]{1,40}:)")
# "ASP.NET" and "socket.io" are names of things, which may well link to somewhere else.
_PLAINLY_AN_ADDRESS = re.compile(r"/|^www\.|\.(?:com|org|gov|gg|ru|cn)$", re.IGNORECASE)
_POSES_AS_MEDIA = re.compile(
    r"(?:\b|_)(?:photo|foto|img|video|фото|видео|照片|相册|视频)s?[\d_ ()-]*\.\w+$"
    r"|\.(?:jpe?g|png|gif|mp4|pdf|docx?)\.\w+$"
)
_MOST_LINKS = 50
_CERTAIN, _LIKELY, _POSSIBLE = 92, 78, 60


def deceptive_links(request: Request, links: Sequence[FoundLink]) -> Iterator[Verdict]:
    """Yield a scored verdict for each misleading link. The thresholds are applied later."""
    for host in [*dict.fromkeys(link.host for link in links if not link.doubtful)][:_MOST_LINKS]:
        if imitation := imitation_in(host):
            score = _CERTAIN if imitation.blatant else _POSSIBLE if imitation.plausible else _LIKELY
            yield _scam(score, host, f"link check: {host} imitates {imitation.service}")
    for found in links[:_MOST_LINKS]:
        if is_program(found) and _POSES_AS_MEDIA.search(found.path):
            yield _scam(_LIKELY, found.host, "link check: a program named as a picture or document")
    for label, target in _labelled(request, links):
        if verdict := _masked(label, target):
            yield verdict


def _labelled(request: Request, links: Sequence[FoundLink]) -> Iterator[tuple[str, FoundLink]]:
    """Yield each link's text and target, from the platform and from markdown."""
    for link in request.links:
        # A target that is not in the content has been excused by an allow list.
        if link.url in request.content:
            yield from ((link.label, target) for target in find_links(link.url)[:1])
    labels = {
        start: found[1]
        for found in _LABEL.finditer(request.content)
        for start in range(found.start(2), found.end(2) + 1)
    }
    yield from ((labels[target.start], target) for target in links if target.start in labels)


def _masked(label: str, target: FoundLink) -> Verdict | None:
    named = [
        shown.host
        for shown in find_links(label)
        if not shown.doubtful
        and (owner_of(shown.host) or _PLAINLY_AN_ADDRESS.search(label[shown.start : shown.end]))
    ]
    if not named or any(_same_site(host, target.host) for host in named):
        return None
    only_an_address = len(label.split()) == 1 and "/" in label
    posing = only_an_address and owner_of(named[0]) and not owner_of(target.host)
    reason = f"link check: the text says {named[0]}, and the link leads to {target.host}"
    return _scam(_CERTAIN if posing else _LIKELY, target.host, reason)


def _same_site(one: str, other: str) -> bool:
    one, other = (
        host.removeprefix("www.").replace("youtu.be", "youtube.com") for host in (one, other)
    )
    if owner_of(one) or owner_of(other):
        return owner_of(one) == owner_of(other)
    return f".{one}".endswith(f".{other}") or f".{other}".endswith(f".{one}")


def _scam(score: int, host: str, reason: str) -> Verdict:
    return Verdict(label="Ad", sub_label="Scam", score=score, keywords=(host,), reason=reason)
