"""The kinds of answer that the dashboard gives."""

from aiohttp import web

from modbot.config.locales.catalogue import Catalogue
from modbot.web.rendering import render


class Rejected(Exception):
    """A request that gets only a sentence of the catalogue, with an HTTP status."""

    def __init__(self, status: int, key: str) -> None:
        super().__init__(key)
        self.status = status
        self.key = key


def html(template: str, words: Catalogue, *, status: int = 200, **values: object) -> web.Response:
    body = render(f"dashboard/{template}", words, **values).encode(errors="replace")
    return web.Response(body=body, status=status, content_type="text/html", charset="utf-8")


def redirect(path: str) -> web.Response:
    return web.Response(status=303, headers={"Location": path})
