"""The list of a community's pages."""

from modbot.web.dashboard.pages import cases, member, queue, report, settings
from modbot.web.dashboard.visit import Page

PAGES: tuple[Page, ...] = (
    *queue.PAGES,
    *cases.PAGES,
    *member.PAGES,
    *report.PAGES,
    *settings.PAGES,
)  # fmt: skip
"""In the order of the menu."""
