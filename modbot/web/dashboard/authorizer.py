"""Decides who a request is from, and whether it may reach a page."""

import hmac
from collections.abc import Sequence

from aiohttp import web
from multidict import MultiDict

from modbot.clock import Clock
from modbot.moderation.operations import Operations
from modbot.moderation.state.communities import CommunityDirectory
from modbot.text.characters import without_surrogates
from modbot.values.sign_ins import SignIn
from modbot.web.dashboard.rate_limit import RateLimit
from modbot.web.dashboard.responses import Rejected, redirect
from modbot.web.dashboard.site import Site
from modbot.web.dashboard.visit import Page, Visit

MOST_READS, MOST_CHANGES = 300, 90
"""For one account in a minute."""


class Authorizer:
    """The one way to a page. A refusal raises `Rejected`."""

    def __init__(
        self,
        site: Site,
        pages: Sequence[Page],
        operations: Operations,
        clock: Clock,
        communities: CommunityDirectory,
    ) -> None:
        self._site = site
        self._pages = pages
        self._operations = operations
        self._clock = clock
        self._communities = communities
        self._reads = RateLimit(clock, MOST_READS)
        self._changes = RateLimit(clock, MOST_CHANGES)

    async def session(self, request: web.Request) -> SignIn:
        """The visitor's session. A POST must also carry that session's form token."""
        sessions, token = self._operations.sessions, self._site.session_token(request)
        if not token or (session := await sessions.resume(token)) is None:
            raise Rejected(401, "dashboard.signed_out")
        limit = self._changes if request.method == "POST" else self._reads
        if limit.is_reached(session.holder.account):
            raise Rejected(429, "dashboard.too_fast")
        limit.count(session.holder.account)
        if request.method == "POST":
            given = (await fields_of(request)).get("form_token", "")
            if not hmac.compare_digest(given.encode(), sessions.form_token(token).encode()):
                raise Rejected(403, "dashboard.forged")
        return session

    async def serve(self, page: Page, request: web.Request) -> web.Response:
        session = await self.session(request)
        visit = await self._admit(request, session, page)
        if page.method == "GET":
            visit.notices += session.notices
        response = await page.handler(visit)
        sessions, token = self._operations.sessions, self._site.session_token(request)
        if response.status == 303 and visit.notices:
            await sessions.set_notices(token, visit.notices)
        elif page.method == "GET" and session.notices:
            await sessions.set_notices(token, ())
        return response

    async def first_page(self, request: web.Request) -> web.Response:
        """Lead to the first page in the menu that the visitor may see."""
        visit = await self._admit(request, await self.session(request), None)
        return redirect(visit.url(visit.tabs[0].path))

    async def _admit(self, request: web.Request, session: SignIn, page: Page | None) -> Visit:
        community = self._communities.current(request.match_info["community"])
        only_reads = request.method != "POST"
        actor = self._operations.access.actor(session.holder, community, only_reads=only_reads)
        if actor is None:
            raise Rejected(404, "dashboard.not_found")
        held = {
            "moderate": await actor.moderates(community),
            "configure": await actor.configures(community),
        }
        tabs = [each for each in self._pages if each.tab and held[each.right]]
        # To a stranger, a community that exists looks like one that does not.
        if not tabs or (page and not held[page.right]):
            raise Rejected(404, "dashboard.not_found")
        words = self._communities.scope(community).words
        return Visit(
            actor=actor,
            community=community,
            operations=self._operations,
            communities=self._communities,
            words=words,
            now=self._clock.now(),
            route=request.match_info,
            fields=await fields_of(request),
            site=self._site,
            form_token=self._operations.sessions.form_token(self._site.session_token(request)),
            tabs=tabs,
            section=page.path.partition("/")[0] if page else "",
        )


async def fields_of(request: web.Request) -> MultiDict[str]:
    """A POST's form or a GET's query, without the characters that no database can store."""
    is_post = request.method == "POST"
    if is_post and request.content_type != "application/x-www-form-urlencoded":
        raise Rejected(400, "dashboard.bad_form")
    try:
        given = (await request.post()).items() if is_post else request.query.items()
    except (ValueError, LookupError):
        raise Rejected(400, "dashboard.bad_form") from None
    return MultiDict((name, without_surrogates(str(x)).replace("\0", "")) for name, x in given)
