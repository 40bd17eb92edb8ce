"""The HTTP side of the API: size limits on requests, and Tencent's wrapping of each answer."""

import asyncio
import contextlib
import json
import logging
import re
import uuid
from collections.abc import AsyncIterator
from typing import Any

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware

from modbot.errors import SetupError, describe
from modbot.http_server import CannotListen, listen
from modbot.web.api.api_error import ApiError
from modbot.web.api.service import ModerationApi
from modbot.web.api.signed_request import SignedRequest, read_signed_request

log = logging.getLogger(__name__)

_LARGEST_GET = 32 * 2**10
_LARGEST_V1_POST = 2**20
_LARGEST_TC3_POST = 10 * 2**20
_LONGEST_LINE = 2**18  # Above the GET limit, so that any text gets an error code and not HTTP 400.
_LONGEST_UPLOAD = 30  # Seconds.
_GRACE = 5  # Seconds for the calls in hand to finish at a stop.
_NOT_UTF8 = re.compile("[\udc80-\udcff]")  # How aiohttp hands over a byte that it cannot decode.


@contextlib.asynccontextmanager
async def listening(service: ModerationApi, host: str, port: int) -> AsyncIterator[list[str]]:
    """Serve while the block runs, and yield the URLs that are listened on."""
    app = web.Application(middlewares=[_answer_every_path(service)])
    options: dict[str, Any] = {"auto_decompress": False, "max_line_size": _LONGEST_LINE}
    try:
        async with listen(app, host, port, name="serve", grace=_GRACE, **options) as urls:
            yield urls
    except CannotListen as error:
        cause = error.strerror or "this is no host name"
        fix = "Choose another with --host or --port."
        raise SetupError(f"Cannot listen on {host}, port {port}: {cause}. {fix}") from None


def _answer_every_path(service: ModerationApi) -> Middleware:
    """Not a route, so that a wrong path or method gets an error code too, and not HTTP 404."""

    @web.middleware
    async def respond(request: web.Request, handler: Handler) -> web.Response:
        return await _respond(service, request)

    return respond


async def _respond(service: ModerationApi, request: web.BaseRequest) -> web.Response:
    request_id = str(uuid.uuid4())
    try:
        fields = await service.answer(await _receive(request))
    except ApiError as error:
        fields = _error(error.code, str(error))
    except Exception as error:
        log.error("Call %s failed: %s", request_id, describe(error))
        fields = _error("InternalError", "The server failed; its log says why.")
    body = json.dumps({"Response": {**fields, "RequestId": request_id}}).encode()
    # Errors are HTTP 200 too. With a charset after the type, the SDK reads one as an empty result.
    return web.Response(body=body, content_type="application/json")


def _error(code: str, message: str) -> dict[str, Any]:
    return {"Error": {"Code": code, "Message": message}}


async def _receive(request: web.BaseRequest) -> SignedRequest:
    path, _, query = request.raw_path.partition("?")
    if request.method not in ("GET", "POST") or path not in ("", "/"):
        raise ApiError("UnsupportedProtocol", "Send a GET or a POST to the path /.")
    if any(map(_NOT_UTF8.search, (query, *request.headers.values()))):
        raise ApiError("InvalidRequest", "The query and the headers must be UTF-8.")
    if request.method == "GET":
        _check_size(_LARGEST_GET, len(query) + (request.content_length or 0))
        return read_signed_request("GET", request.headers, query, b"")
    limit = _LARGEST_TC3_POST if "Authorization" in request.headers else _LARGEST_V1_POST
    return read_signed_request("POST", request.headers, query, await _body(request, limit))


async def _body(request: web.BaseRequest, limit: int) -> bytes:
    _check_size(limit, request.content_length or 0)
    body = bytearray()
    try:
        async with asyncio.timeout(_LONGEST_UPLOAD):
            async for chunk in request.content.iter_any():
                body += chunk
                _check_size(limit, len(body))
    except (OSError, web.RequestPayloadError):
        raise ApiError("InvalidRequest", "The body did not arrive whole and in time.") from None
    return bytes(body)


def _check_size(limit: int, size: int) -> None:
    if size > limit:
        problem = f"A request of this kind may hold {limit:,} bytes."
        raise ApiError("RequestSizeLimitExceeded", problem)
