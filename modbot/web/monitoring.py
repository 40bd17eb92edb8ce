"""Serves `/healthz` and `/metrics`."""

import asyncio
import contextlib

from aiohttp import web
from prometheus_client import CONTENT_TYPE_LATEST, ProcessCollector, generate_latest

from modbot.errors import Unavailable
from modbot.moderation.state.services import Services

_PATIENCE = 3  # Seconds for the database to answer.


def monitoring_app(services: Services) -> web.Application:
    async def due_jobs() -> int | None:
        now = services.clock.now()
        with contextlib.suppress(Unavailable, TimeoutError):
            async with asyncio.timeout(_PATIENCE):
                return await services.store.read(lambda tx: tx.jobs.count_due(now))
        return None

    async def health(_: web.Request) -> web.Response:
        parts = {name: name in services.connected for name in services.adapters}
        parts["database"] = await due_jobs() is not None and services.store.can_write
        return web.json_response(parts, status=200 if all(parts.values()) else 503)

    async def metrics(_: web.Request) -> web.Response:
        due = await due_jobs()
        services.metrics.due.set(float("nan") if due is None else due)
        for name in services.adapters:
            services.metrics.connected.labels(name).set(name in services.connected)
        body = generate_latest(services.metrics.registry)
        return web.Response(body=body, headers={"Content-Type": CONTENT_TYPE_LATEST})

    ProcessCollector(registry=services.metrics.registry)
    app = web.Application()
    app.add_routes([web.get("/healthz", health), web.get("/metrics", metrics)])
    return app
