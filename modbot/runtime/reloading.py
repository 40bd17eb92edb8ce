"""Applies the config again whenever one of its files is saved."""

import asyncio
import logging
from pathlib import Path

from modbot.clock import Clock
from modbot.config.config import Config
from modbot.config.sources import Stamp, size, stamp
from modbot.config.warnings import warnings_about
from modbot.errors import InputError, describe
from modbot.judging.examples import failed_examples
from modbot.judging.judge import Judge
from modbot.moderation.jobs.registry import ActionRegistry
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.communities import CommunityDirectory

log = logging.getLogger(__name__)

_LOOK_EVERY = 0.2
"""Seconds. Polling sees a save through a Docker mount, where file events often do not arrive."""

NEED_A_RESTART = ("database", "platforms", "dashboard", "monitoring", "verification", "log_format")


class Reloader:
    """The loop that polls the files. A message in hand keeps the policy that it started with."""

    def __init__(
        self,
        clock: Clock,
        communities: CommunityDirectory,
        actions: ActionRegistry,
        judge: Judge,
        alerts: Alerts,
    ) -> None:
        self._clock = clock
        self._communities = communities
        self._actions = actions
        self._judge = judge
        self._alerts = alerts
        self._at_start = self._communities.config
        self._applied = self._at_start.stamps

    async def run(self) -> None:
        _log_warnings(self._at_start)
        seen = self._applied
        while True:
            await self._clock.sleep(_LOOK_EVERY)
            before, seen = seen, {path: stamp(path) for path in self._applied}
            # An editor may write in steps, so wait until the files have stood still.
            if seen != self._applied and seen == before:
                await self._reload(seen)

    async def _reload(self, seen: dict[Path, Stamp]) -> None:
        current = self._communities.config
        try:
            config = await asyncio.to_thread(current.reloaded)
            seen = seen | config.stamps
            # The check of the examples uses the new plugins, while messages use the old.
            self._judge.keep_only(
                current.providers_and_detectors() + config.providers_and_detectors()
            )
            await self._check(config, current)
            self._actions.load(config.actions)
            self._communities.use(config)
        except Exception as error:
            # A word file that the broken save names may be what is mended next.
            missing = [error.path] if isinstance(error, InputError) and error.path else []
            self._applied = seen | {path: stamp(path) for path in missing}
            self._alerts.tell(f"The last good policy stays in force. {describe(error)}", again=True)
            return
        finally:
            self._judge.keep_only(self._communities.config.providers_and_detectors())
        self._applied = config.stamps
        log.info("Policy %s is in force.", config.version)
        _log_warnings(config)
        for key in NEED_A_RESTART:
            if config.document.data.get(key) != self._at_start.document.data.get(key):
                problem = "this change takes effect only after a restart"
                self._alerts.tell(config.document.describe((key,), problem))
        for path, before in self._at_start.plugin_files.items():
            if stamp(path) != before:
                self._alerts.tell(f"The change to {path} takes effect only after a restart.")
        if changed := _commands(config) ^ _commands(self._at_start):
            names = ", ".join(sorted(changed))
            self._alerts.tell(f"Adding or removing a command needs a restart: {names}")
        if config.proxy != self._at_start.proxy:
            self._alerts.tell("The platforms and Tianyu use the new proxy only after a restart.")
        if config.key != self._at_start.key:
            self._alerts.tell("The change to MODBOT_KEY takes effect only after a restart.")

    async def _check(self, config: Config, current: Config) -> None:
        if config.is_blank and not current.is_blank:
            raise InputError(
                f"{config.path} is empty or gone. For the defaults, write `extends: balanced`."
            )
        for path in config.word_files:
            if not size(config.stamps[path]) and size(current.stamps.get(path, ())):
                raise InputError(f"{path} is empty. For no words, leave a line `# none` in it.")
        if failures := await failed_examples(config, self._judge, self._clock.now()):
            raise InputError("\n".join(failures))


def _commands(config: Config) -> set[str]:
    return {f"/{handler.name} of {feature}" for feature, handler in config.commands}


def _log_warnings(config: Config) -> None:
    for warning in warnings_about(config):
        log.warning("%s", warning)
