"""The routes outside any community: signing in and out, and choosing a community."""

from aiohttp import web

from modbot.clock import Clock
from modbot.config.listener_settings import DashboardSettings
from modbot.config.locales.catalogue import Catalogue
from modbot.moderation.operations import Operations
from modbot.moderation.state.communities import CommunityDirectory
from modbot.web.client_ip import client_ip
from modbot.web.dashboard.authorizer import Authorizer, fields_of
from modbot.web.dashboard.rate_limit import RateLimit
from modbot.web.dashboard.responses import Rejected, html, redirect
from modbot.web.dashboard.site import Site

MOST_WRONG_LINKS = 20
"""From one address in a minute."""


class SignInRoutes:
    """The handlers of the routes that belong to no community."""

    def __init__(
        self,
        settings: DashboardSettings,
        authorizer: Authorizer,
        operations: Operations,
        clock: Clock,
        communities: CommunityDirectory,
    ) -> None:
        self._site = Site(settings)
        self._proxies = settings.proxies
        self._authorizer = authorizer
        self._sessions = operations.sessions
        self._access = operations.access
        self._communities = communities
        self._wrong_links = RateLimit(clock, MOST_WRONG_LINKS)

    async def offer_sign_in(self, request: web.Request) -> web.Response:
        token = await self._link_token(request)
        if (holder := await self._sessions.holder_of_link(token)) is None:
            raise self._spent(request)
        words = Catalogue(holder.language)
        return html("sign_in.html", words, site=self._site, token=token, name=holder.name)

    async def sign_in(self, request: web.Request) -> web.Response:
        link, earlier = await self._link_token(request), self._site.session_token(request)
        if (token := await self._sessions.begin(link, replacing=earlier)) is None:
            raise self._spent(request)
        response = redirect(self._site.path)
        self._site.set_session_token(response, token)
        return response

    async def sign_out(self, request: web.Request) -> web.Response:
        await self._sessions.sign_out((await self._authorizer.session(request)).holder)
        response = redirect(self._site.path)
        self._site.set_session_token(response, "")
        return response

    async def choose_community(self, request: web.Request) -> web.Response:
        holder = (await self._authorizer.session(request)).holder
        theirs = await self._access.communities_of(holder)
        if len(theirs) == 1 and "all" not in request.query:
            return redirect(self._site.page(theirs[0]))
        named = [(community, self._communities.name(community)) for community in theirs]
        return html(
            "communities.html",
            Catalogue(holder.language),
            site=self._site,
            communities=sorted(named, key=lambda each: each[1].casefold()),
            name=holder.name,
            token=self._sessions.form_token(self._site.session_token(request)),
        )

    async def _link_token(self, request: web.Request) -> str:
        if self._wrong_links.is_reached(self._address(request)):
            raise Rejected(429, "dashboard.too_fast")
        return (await fields_of(request)).get("token", "")

    def _spent(self, request: web.Request) -> Rejected:
        self._wrong_links.count(self._address(request))
        return Rejected(410, "dashboard.spent")

    def _address(self, request: web.Request) -> str:
        forwarded = request.headers.getall("X-Forwarded-For", [])
        return client_ip(request.remote or "0.0.0.0", forwarded, self._proxies)
