"""The `modbot serve` command, which offers the TextModeration API."""

import asyncio
import contextlib
import logging
import sys
from pathlib import Path

from modbot.cli.logs import start_logging
from modbot.cli.signals import on_stop_signal
from modbot.clock import Clock
from modbot.config.config import Config
from modbot.config.load import load_only
from modbot.config.warnings import warnings_about
from modbot.errors import InputError
from modbot.judging.judge import Judge
from modbot.moderation.state.alerts import Alerts
from modbot.store.vault import Vault
from modbot.web.api.server import listening
from modbot.web.api.service import ModerationApi

log = logging.getLogger(__name__)

_USED_KEYS = {"serve", "providers", "libraries", "links", "biz_type", "log_format"}


def serve(path: Path | None, host: str, port: int) -> None:
    config = load_only(path, *_USED_KEYS)
    if not config.file.serve.keys:
        raise InputError(
            f"{config.path}: serve.keys holds no key, so nobody could call. Add one, as in\n"
            'serve: {keys: [{secret_id: my-app, secret_key: "${MODBOT_API_KEY}"}]}'
        )
    if not host.strip():  # aiohttp would listen on every interface.
        raise InputError("--host is empty; give an address such as 127.0.0.1")
    start_logging(config.file.log_format)
    for warning in warnings_about(config):
        log.warning("%s", warning)
    asyncio.run(_serve(config, host, port))


async def _serve(config: Config, host: str, port: int) -> None:
    clock, stopping = Clock(), asyncio.Event()
    on_stop_signal(stopping.set)
    pseudonym_key = Vault.unlock(config.key, config.key_file, create=False).hash_key
    async with (
        contextlib.aclosing(Judge(clock, Alerts(clock).tell, pseudonym_key)) as judge,
        listening(ModerationApi(config, judge, clock), host, port) as urls,
    ):
        print(f"Listening on {' and '.join(urls)}", file=sys.stderr, flush=True)
        await stopping.wait()
