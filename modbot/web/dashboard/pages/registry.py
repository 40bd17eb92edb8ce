"""The list of a community's pages."""

from modbot.web.dashboard.pages import queue
from modbot.web.dashboard.visit import Page

PAGES: tuple[Page, ...] = (
    *queue.PAGES,
)  # fmt: skip
"""In the order of the menu."""
