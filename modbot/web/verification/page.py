"""The page as an answer, with its headers. The built-in question needs no script."""

import secrets
from dataclasses import dataclass

from aiohttp import web

from modbot.config.locales.catalogue import Catalogue
from modbot.moderation.gate.link_tokens import LinkToken
from modbot.moderation.gate.question import CHOICES
from modbot.web.rendering import render

_CHINESE, _ENGLISH = 2052, 1033  # The captcha has no other language.
_HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "strict-origin",  # The path is the member's key.
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex",
}


@dataclass(frozen=True, slots=True)
class Form:
    """What the member answers: a question, or the captcha that a script shows."""

    token: LinkToken
    question: str = ""
    script: str = ""


def page(
    words: Catalogue,
    title: str,
    notice: str,
    form: Form | None = None,
    footnote: str = "",
    status: int = 200,
) -> web.Response:
    nonce = secrets.token_urlsafe()
    policy = "frame-ancestors 'none'; base-uri 'none'"
    if not (form and form.script):  # What Tianyu's script goes on to load is not documented.
        policy += f"; default-src 'none'; style-src 'nonce-{nonce}'; form-action 'self'"
    html = render(
        "verification.html",
        words,
        nonce=nonce,
        title=title,
        notice=notice,
        form=form,
        footnote=footnote,
        choices=CHOICES,
        captcha_language=_CHINESE if words.language == "zh" else _ENGLISH,
    )
    headers = _HEADERS | {"Content-Security-Policy": policy}
    body = html.encode(errors="replace")
    return web.Response(
        body=body, status=status, content_type="text/html", charset="utf-8", headers=headers
    )
