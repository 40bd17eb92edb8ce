"""Sign-in links, and the sessions that they are exchanged for."""

import secrets
from collections.abc import Sequence
from datetime import timedelta

from modbot.clock import Clock
from modbot.config.listener_settings import DashboardSettings
from modbot.config.locales.catalogue import Catalogue
from modbot.store.store import Store, Transaction
from modbot.values.sign_ins import OPERATOR, Holder, Notice, SignIn

LINK_LASTS = timedelta(minutes=5)
SESSION_LASTS = timedelta(hours=12)
_IDLE_LIMIT = timedelta(hours=1)
_EXTEND_EVERY = timedelta(minutes=5)  # So that reading a page seldom costs a write.


def operator(language: str) -> Holder:
    """Whoever runs the bot. What they do is recorded under this id, and never a moderator's."""
    name = Catalogue(language).text("dashboard.operator")
    return Holder(platform="", member=OPERATOR, name=name, language=language)


class Sessions:
    """The links and sessions in the store, which every process of the bot shares."""

    def __init__(self, store: Store, clock: Clock) -> None:
        self._store = store
        self._clock = clock

    async def new_link(self, settings: DashboardSettings, holder: Holder) -> str:
        token, now = secrets.token_urlsafe(32), self._clock.now()
        await self._store.write(
            lambda tx: tx.sign_ins.add("link", token, holder, now, now + LINK_LASTS)
        )
        return f"{settings.root}sign-in?token={token}"

    async def holder_of_link(self, token: str) -> Holder | None:
        """It uses nothing up, since previews and scanners open links too."""
        now = self._clock.now()
        link = await self._store.read(lambda tx: tx.sign_ins.get("link", token, now))
        return link.holder if link else None

    async def begin(self, link_token: str, *, replacing: str = "") -> str | None:
        """Use a link up, and return the token of a new session."""
        token, now = secrets.token_urlsafe(32), self._clock.now()

        async def change(tx: Transaction) -> str | None:
            if (link := await tx.sign_ins.get("link", link_token, now)) is None:
                return None
            await tx.sign_ins.drop(link_token)
            await tx.sign_ins.drop(replacing)
            await tx.sign_ins.add("session", token, link.holder, now, now + _IDLE_LIMIT)
            return token

        # A wrong token is turned away without troubling the writer.
        return await self._store.write(change) if await self.holder_of_link(link_token) else None

    async def resume(self, token: str) -> SignIn | None:
        """Find a session, and count this as a use of it."""
        now = self._clock.now()
        session = await self._store.read(lambda tx: tx.sign_ins.get("session", token, now))
        if session:
            end = min(now + _IDLE_LIMIT, session.created_at + SESSION_LASTS)
            if end - session.expires_at >= _EXTEND_EVERY:
                await self._store.write(lambda tx: tx.sign_ins.extend(token, end))
        return session

    async def set_notices(self, token: str, notices: Sequence[Notice]) -> None:
        await self._store.write(lambda tx: tx.sign_ins.set_notices(token, notices))

    async def sign_out(self, holder: Holder) -> None:
        """End their sessions on every device, and their unused links."""
        await self._store.write(lambda tx: tx.sign_ins.drop_all_of(holder))

    def form_token(self, token: str) -> str:
        """What a session's forms carry, to show that they came from its own pages."""
        return self._store.vault.fingerprint(f"dashboard form {token}")
