"""The page's HTML. The built-in question needs no script."""

import secrets
from html import escape

from aiohttp import web

from modbot.config.locales.catalogue import Catalogue
from modbot.moderation.gate.link_tokens import LinkToken
from modbot.moderation.gate.question import CHOICES

_STYLE = """
:root { color-scheme: light dark }
body { font: 1.1rem/1.5 system-ui, sans-serif }
main { max-width: 26rem; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.4rem; overflow-wrap: anywhere }
fieldset { display: grid; grid-template-columns: repeat(5, 1fr); gap: .5rem; border: 0; padding: 0 }
legend { font-weight: 600; padding: 0 0 .75rem }
button { font: inherit; min-height: 3rem }
#captcha { width: 300px; height: 310px }
small { display: block; margin-top: 2rem }
"""
_START_CAPTCHA = """
capInit(document.getElementById("captcha"), {lang: LANGUAGE, callback(result) {
  if (result.ret !== 0) return;
  document.forms[0].answer.value = result.ticket;
  document.forms[0].submit();
}});
"""
_CHINESE, _ENGLISH = 2052, 1033  # The captcha has no other language.
_HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "strict-origin",  # The path is the member's key.
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex",
}


def question_form(token: LinkToken, question: str) -> str:
    buttons = "".join(f'<button name="answer" value="{n}">{n}</button>' for n in CHOICES)
    return _form(token, f"<fieldset><legend>{escape(question)}</legend>{buttons}</fieldset>")


def captcha_form(token: LinkToken, script: str, words: Catalogue) -> str:
    language = _CHINESE if words.language == "zh" else _ENGLISH
    start = _START_CAPTCHA.replace("LANGUAGE", str(language))
    return (
        _form(token, '<div id="captcha"></div><input type="hidden" name="answer">')
        + f"<p>{escape(words.text('page.no_sight'))}</p>"
        + f'<script src="{escape(script)}"></script><script>{start}</script>'
    )


def page(
    words: Catalogue, title: str, notice: str, form: str = "", footnote: str = "", status: int = 200
) -> web.Response:
    nonce = secrets.token_urlsafe()
    policy = "frame-ancestors 'none'; base-uri 'none'"
    if "<script" not in form:  # What Tianyu's script goes on to load is not documented.
        policy += f"; default-src 'none'; style-src 'nonce-{nonce}'; form-action 'self'"
    html = (
        f'<!doctype html><html lang="{words.language}"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<title>{escape(title)}</title><style nonce="{nonce}">{_STYLE}</style>'
        f'<main><h1>{escape(title)}</h1><p role="status">{escape(notice)}</p>'
        f"{form}<small>{escape(footnote)}</small></main></html>"
    )
    headers = _HEADERS | {"Content-Security-Policy": policy}
    body = html.encode(errors="replace")
    return web.Response(
        body=body, status=status, content_type="text/html", charset="utf-8", headers=headers
    )


def _form(token: LinkToken, fields: str) -> str:
    return f'<form method="post"><input type="hidden" name="token" value="{token}">{fields}</form>'
