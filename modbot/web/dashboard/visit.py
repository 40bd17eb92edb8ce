"""How a page is declared, and what its handler gets."""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal
from urllib.parse import urlencode

from aiohttp import web
from multidict import MultiDict

from modbot.config.locales.catalogue import Catalogue
from modbot.errors import Refused
from modbot.moderation.actor import Actor
from modbot.moderation.denied import Denied
from modbot.moderation.operations import Operations
from modbot.moderation.state.communities import CommunityDirectory
from modbot.values.cards import plain_text
from modbot.values.sign_ins import Notice
from modbot.web.dashboard.responses import html, redirect
from modbot.web.dashboard.site import Site


@dataclass(frozen=True, slots=True)
class Page:
    """A handler, with its route under a community's address. Only a POST may change anything."""

    path: str
    """Such as `cases/{number}`."""
    handler: Callable[["Visit"], Awaitable[web.Response]]
    method: Literal["GET", "POST"] = "GET"
    right: Literal["moderate", "configure"] = "moderate"
    tab: str = ""
    """The catalogue key of its name in the menu, if it belongs there."""


@dataclass(kw_only=True)
class Visit:
    """One request that the authorizer has let through: its actor holds the page's right here."""

    actor: Actor
    community: str
    operations: Operations
    communities: CommunityDirectory
    words: Catalogue
    now: datetime
    route: Mapping[str, str]
    """The placeholders of the page's path."""
    fields: MultiDict[str]
    """The form of a POST, or the query of a GET."""
    site: Site
    form_token: str
    tabs: Sequence[Page]
    section: str
    notices: list[Notice] = field(default_factory=list)
    """What the page shows at its top. After a redirect, the next page does."""

    @property
    def community_name(self) -> str:
        return self.communities.name(self.community)

    def text(self, name: str) -> str:
        return self.fields.get(name, "").strip()

    def url(self, path: str, **query: str | int) -> str:
        """The address of another page of this community. Empty values are left out."""
        given = urlencode({name: value for name, value in query.items() if value != ""})
        return self.site.page(self.community, path) + (f"?{given}" if given else "")

    def show(self, template: str, *, status: int = 200, **values: object) -> web.Response:
        """Answer with a file of `templates/dashboard/`."""
        return html(template, self.words, status=status, visit=self, **values)

    def redirect(self, path: str, **query: str | int) -> web.Response:
        return redirect(self.url(path, **query))

    def say(self, key: str, **values: str | int) -> None:
        self.notices.append(Notice(self.words.text(key, **values)))

    def refuse(self, refusal: Denied | Refused) -> None:
        self.notices.append(Notice(refusal_text(refusal, self.words), is_refusal=True))


def refusal_text(refusal: Denied | Refused, words: Catalogue) -> str:
    if isinstance(refusal, Refused):
        return words.text("deny.refused", cause=str(refusal))
    return plain_text(refusal.line(words))
