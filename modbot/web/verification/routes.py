"""Serves the page: a link shows a challenge, and its form takes the answer."""

import contextlib
from collections.abc import AsyncIterator

from aiohttp import web
from cachetools import LRUCache

from modbot.clock import Clock
from modbot.config.listener_settings import VerificationSettings
from modbot.errors import ModbotError, Unavailable
from modbot.moderation.gate.link_tokens import LinkToken, Purpose
from modbot.moderation.gate.page_answers import CaptchaDown, PageAnswers
from modbot.moderation.gate.question import question_of
from modbot.moderation.gate.tianyu import Tianyu, Visitor
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.communities import CommunityDirectory
from modbot.store.challenges import Challenge
from modbot.store.store import Store
from modbot.text.characters import without_surrogates
from modbot.web.client_ip import client_ip
from modbot.web.verification.page import Form, page

_MOST_VISITS = 20  # For one try. Each may cost the operator a call.
_LARGEST_FORM = 8192


class VerificationApp:
    """The page's routes. Opening a link spends nothing, since scanners open links too."""

    def __init__(
        self,
        settings: VerificationSettings,
        store: Store,
        clock: Clock,
        communities: CommunityDirectory,
        alerts: Alerts,
    ) -> None:
        self._store = store
        self._clock = clock
        self._communities = communities
        self._alerts = alerts
        self._settings = settings
        self._key = self._store.vault.hash_key
        proxy = communities.config.proxy
        self._tianyu = Tianyu(settings.tianyu, clock, proxy) if settings.tianyu else None
        self._answers = PageAnswers(store, clock, communities, alerts, self._tianyu)
        self._visits: LRUCache[str, int] = LRUCache(10_000)
        self.app = web.Application(client_max_size=_LARGEST_FORM)
        # A proxy may pass on the path of `url`, or strip it.
        path = "/{prefix:(?:.*/)?}verify/{token}"
        self.app.add_routes(
            [web.get(path, self._serve, allow_head=False), web.post(path, self._serve)]
        )
        self.app.cleanup_ctx.append(self._closing)

    async def _closing(self, _: web.Application) -> AsyncIterator[None]:
        yield
        if self._tianyu:
            await self._tianyu.aclose()

    async def _serve(self, request: web.Request) -> web.Response:
        try:
            return await (
                self._answer(request) if request.method == "POST" else self._open(request)
            )
        except Unavailable:
            return self._say(None, "page.unavailable", 503)

    async def _open(self, request: web.Request) -> web.Response:
        if (found := await self._find(request.match_info["token"], "open")) is None:
            return self._say(None, "page.spent", 410)
        return await self._show(request, found[0], "gate.tries")

    async def _answer(self, request: web.Request) -> web.Response:
        form: dict[str, str] = {}
        with contextlib.suppress(ValueError, LookupError):
            form = {k: v for k, v in (await request.post()).items() if isinstance(v, str)}
        if (found := await self._find(form.get("token", ""), "question", "captcha")) is None:
            return self._say(None, "page.spent", 410)
        challenge, purpose = found
        answer = without_surrogates(form.get("answer", ""))
        try:
            challenge = await self._answers.take(
                challenge, self._visitor(request, challenge), answer, is_ticket=purpose == "captcha"
            )
        except CaptchaDown:  # With no other way to pass, they would meet the deadline.
            return self._form_page(challenge, "gate.tries", script=None, status=503)
        if challenge.state == "open":
            return await self._show(request, challenge, "page.wrong")
        return self._say(challenge, "page.passed" if challenge.state == "passed" else "page.failed")

    async def _find(self, text: str, *purposes: Purpose) -> tuple[Challenge, Purpose] | None:
        if (token := LinkToken.parse(text)) is None:
            return None
        challenge = await self._store.read(lambda tx: tx.challenges.of_case(token.case))
        for purpose in purposes:
            if challenge and token.is_for(self._key, challenge, purpose, self._clock.now()):
                visit = f"{challenge.secret} {self._clock.now():%j %H}"
                visits = self._visits[visit] = self._visits.get(visit, 0) + 1
                if visits > _MOST_VISITS:
                    raise Unavailable("too many visits")
                return challenge, purpose
        return None

    async def _show(self, request: web.Request, challenge: Challenge, notice: str) -> web.Response:
        script = await self._captcha(self._visitor(request, challenge))
        return self._form_page(challenge, notice, script)

    def _form_page(
        self, challenge: Challenge, notice: str, script: str | None, status: int = 200
    ) -> web.Response:
        scope = self._communities.scope(challenge.community)
        words, now = scope.words, self._clock.now()
        if script:
            form = Form(LinkToken.issue(self._key, challenge, "captcha", now), script=script)
        else:
            token = LinkToken.issue(self._key, challenge, "question", now)
            form = Form(token, question=question_of(challenge).text(words))
        left = words.text(notice, count=max(1, scope.challenge.tries - challenge.tries))
        footnote = words.text("page.address_sent" if self._tianyu else "page.address_seen")
        return page(words, self._title(challenge), left, form, footnote, status)

    async def _captcha(self, visitor: Visitor) -> str | None:
        if not (self._tianyu and self._settings.tianyu and self._settings.tianyu.captcha):
            return None
        try:
            return await self._tianyu.captcha(
                visitor, is_https=self._settings.url.startswith("https")
            )
        except ModbotError as error:
            self._alerts.tell(f"Tianyu gave no captcha, so the page asks a sum: {error}.")
            return None

    def _visitor(self, request: web.Request, challenge: Challenge) -> Visitor:
        forwarded = request.headers.getall("X-Forwarded-For", [])
        # Tianyu applies feedback to a `uid` everywhere, so each community has its own.
        account = f"{challenge.community} {challenge.member}"
        browser = request.headers.get("User-Agent", "")[:300].encode("ascii", "ignore").decode()
        return Visitor(
            uid=self._store.vault.fingerprint(account),
            address=client_ip(request.remote or "0.0.0.0", forwarded, self._settings.proxies),
            browser=browser.lstrip("@"),  # Tencent's SDK takes such a value for a file.
        )

    def _title(self, challenge: Challenge) -> str:
        communities = self._communities
        words = communities.scope(challenge.community).words
        return words.text("page.title", community=communities.name(challenge.community))

    def _say(self, challenge: Challenge | None, key: str, status: int = 200) -> web.Response:
        words = self._communities.scope(challenge.community if challenge else "").words
        title = self._title(challenge) if challenge else words.text("button.verify")
        return page(words, title, words.text(key), status=status)
