"""The dashboard's routes, and what holds for every request and every answer."""

import logging
from contextlib import AbstractAsyncContextManager
from functools import partial
from importlib.resources import files

from aiohttp import web
from aiohttp.typedefs import Handler

from modbot.clock import Clock
from modbot.config.listener_settings import DashboardSettings
from modbot.config.locales.catalogue import LANGUAGES, Catalogue
from modbot.errors import Refused, Unavailable, describe
from modbot.http_server import listen
from modbot.moderation.denied import Denied
from modbot.moderation.operations import Operations
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.communities import CommunityDirectory
from modbot.web.dashboard.authorizer import Authorizer
from modbot.web.dashboard.pages.registry import PAGES
from modbot.web.dashboard.responses import Rejected, html
from modbot.web.dashboard.sign_in import SignInRoutes
from modbot.web.dashboard.site import Site
from modbot.web.dashboard.visit import refusal_text
from modbot.web.rendering import style_source

log = logging.getLogger(__name__)

_LARGEST_FORM = 1024 * 1024
_SCRIPT = (files(__package__) / "keyboard.js").read_bytes()
_HEADERS = {
    "Cache-Control": "no-store",
    # A link's address holds its token. `no-referrer` would also blank the `Origin` of forms.
    "Referrer-Policy": "strict-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "X-Robots-Tag": "noindex",
    "Server": "modbot",
}


class Dashboard:
    """The web application."""

    def __init__(
        self,
        settings: DashboardSettings,
        operations: Operations,
        clock: Clock,
        communities: CommunityDirectory,
        alerts: Alerts,
    ) -> None:
        self._settings = settings
        self._communities = communities
        self._alerts = alerts
        self._site = Site(settings)
        self._authorizer = Authorizer(self._site, PAGES, operations, clock, communities)
        self._sign_in = SignInRoutes(settings, self._authorizer, operations, clock, communities)

    def listen(self) -> AbstractAsyncContextManager[list[str]]:
        settings = self._settings
        log.info("The dashboard is at %s. `modbot dashboard-link` signs you in.", settings.root)
        if not (self._site.is_https or self._site.is_local):
            log.warning("dashboard.url is not https, so others on the network can steal a session.")
        app = web.Application(client_max_size=_LARGEST_FORM, middlewares=[self._answer])
        # A proxy may pass on the path of `url`, or strip it.
        for root in dict.fromkeys([self._site.path, "/"]):
            app.add_routes(self._routes(root))
        # aiohttp's own log quotes a malformed request, with any token or cookie in it.
        silent = logging.Logger("dashboard requests", logging.CRITICAL)
        return listen(app, settings.host, settings.port, name="dashboard", logger=silent)

    def _routes(self, root: str) -> list[web.RouteDef]:
        sign_in, authorizer, community = self._sign_in, self._authorizer, root + "c/{community}/"
        return [
            *(web.get(path, sign_in.choose_community) for path in {root, root[:-1] or root}),
            web.get(f"{root}sign-in", sign_in.offer_sign_in),
            web.post(f"{root}sign-in", sign_in.sign_in),
            web.post(f"{root}sign-out", sign_in.sign_out),
            web.get(f"{root}keyboard.js", _script),
            web.get(community, authorizer.first_page),
            *(
                web.RouteDef(
                    page.method, community + page.path, partial(authorizer.serve, page), {}
                )
                for page in PAGES
            ),
        ]

    @web.middleware
    async def _answer(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        response = await self._handle(request, handler)
        response.headers.update(_HEADERS)
        response.headers["Content-Security-Policy"] = (
            f"default-src 'none'; script-src 'self'; style-src {style_source()};"
            " form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
        )
        if self._site.is_https:
            response.headers["Strict-Transport-Security"] = "max-age=31536000"
        if response.status == 429:
            response.headers["Retry-After"] = "60"
        return response

    async def _handle(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        if not self._site.is_host_of(request):
            return web.Response(status=421, text="The Host header is not that of dashboard.url.")
        try:
            if request.method not in ("GET", "HEAD") and not self._site.is_origin_of(request):
                raise Rejected(403, "dashboard.forged")
            return await handler(request)
        except Exception as error:
            words = self._words(request)
            status, message = self._explain(error, words)
            home = "" if status in (401, 410) else self._site.path
            return html("message.html", words, status=status, message=message, home=home)

    def _explain(self, error: Exception, words: Catalogue) -> tuple[int, str]:
        match error:
            case Rejected():
                return error.status, words.text(error.key)
            case Denied(key="deny.no_case") | web.HTTPNotFound() | web.HTTPMethodNotAllowed():
                return 404, words.text("dashboard.not_found")
            case web.HTTPRequestEntityTooLarge():
                return 413, words.text("dashboard.too_large")
            case web.HTTPClientError() | web.RequestPayloadError() | ConnectionResetError():
                return 400, words.text("dashboard.bad_form")
            case Denied() | Refused():
                return 403, refusal_text(error, words)
            case Unavailable():
                return 503, words.text("dashboard.unavailable")
        self._alerts.tell(f"A page of the dashboard failed: {describe(error)}")
        return 500, words.text("deny.failed")

    def _words(self, request: web.Request) -> Catalogue:
        """The browser's language, since a community's would show that the community exists."""
        language = request.headers.get("Accept-Language", "")[:2].lower()
        if language in LANGUAGES:
            return Catalogue(language)
        return self._communities.config.scope().words


async def _script(_: web.Request) -> web.Response:
    return web.Response(body=_SCRIPT, content_type="text/javascript", charset="utf-8")
