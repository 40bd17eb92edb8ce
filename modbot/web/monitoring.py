"""Serves `/healthz` and `/metrics`."""

import asyncio
import contextlib

from aiohttp import web
from prometheus_client import CONTENT_TYPE_LATEST, ProcessCollector, generate_latest

from modbot.clock import Clock
from modbot.errors import Unavailable
from modbot.moderation.state.metrics import Metrics
from modbot.moderation.state.platforms import Platforms
from modbot.store.store import Store

_TIMEOUT = 3  # Seconds for the database to answer.


def monitoring_app(
    store: Store, clock: Clock, platforms: Platforms, metrics: Metrics
) -> web.Application:
    async def due_jobs() -> int | None:
        now = clock.now()
        with contextlib.suppress(Unavailable, TimeoutError):
            async with asyncio.timeout(_TIMEOUT):
                return await store.read(lambda tx: tx.jobs.count_due(now))
        return None

    async def health(_: web.Request) -> web.Response:
        parts = {name: platforms.is_healthy(name, clock.now()) for name in platforms.adapters}
        parts["database"] = await due_jobs() is not None and store.can_write
        return web.json_response(parts, status=200 if all(parts.values()) else 503)

    async def scrape(_: web.Request) -> web.Response:
        due = await due_jobs()
        metrics.due.set(float("nan") if due is None else due)
        for name in platforms.adapters:
            metrics.connected.labels(name).set(platforms.is_healthy(name, clock.now()))
        body = generate_latest(metrics.registry)
        return web.Response(body=body, headers={"Content-Type": CONTENT_TYPE_LATEST})

    ProcessCollector(registry=metrics.registry)
    app = web.Application()
    app.add_routes([web.get("/healthz", health), web.get("/metrics", scrape)])
    return app
