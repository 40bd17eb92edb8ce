"""The queue of what waits for a moderator."""

from aiohttp import web

from modbot.web.dashboard.visit import Page, Visit


async def show(visit: Visit) -> web.Response:
    _, count = await visit.operations.lookups.open_reviews(visit.actor, [visit.community], 0)
    return visit.show("queue.html", count=count)


PAGES = (Page("queue", show, tab="dashboard.queue"),)
