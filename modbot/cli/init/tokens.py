"""The check of a pasted bot token: which platform its shape belongs to, and whether it works."""

import asyncio
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from modbot.clock import Clock
from modbot.config.load import load_config
from modbot.config.plugin_specs import PluginSpec
from modbot.errors import InputError, describe
from modbot.plugins.registry import load_plugin
from modbot.values.checks import Check


@dataclass(frozen=True)
class Platform:
    """A platform whose tokens `init` knows, with what it tells the operator about it."""

    name: str
    title: str
    token_pattern: str
    how_to_get: str
    how_to_invite: str


PLATFORMS = (
    Platform(
        name="discord",
        title="Discord",
        token_pattern=r"[\w-]+\.[\w-]+\.[\w-]+",
        how_to_get="press Reset Token on the Bot page at https://discord.com/developers/applications",
        how_to_invite="Invite it to your server:",
    ),
    Platform(
        name="telegram",
        title="Telegram",
        token_pattern=r"\d+:[\w-]+",
        how_to_get="send /newbot or /token to https://t.me/BotFather",
        how_to_invite='Make it an administrator of your group, with "Delete messages" and '
        '"Ban users":',
    ),
)

_AROUND = r"""[\s"'`“”‘’«»\u00a0\u200b\ufeff]*"""
_NO_TOKEN = (
    "That is not a bot token: Discord's has two dots in it, and Telegram's has digits and a colon."
)


class UnusableToken(Exception):
    """A token that is not to be saved, with one sentence that says why."""


@dataclass(frozen=True)
class CheckedToken:
    """A token that its platform has accepted."""

    platform: Platform
    variable: str
    secret: str = field(repr=False)
    bot_name: str
    invite_url: str
    problems: Sequence[str]
    """What the operator has yet to change, such as an intent that is off."""


def check_token(pasted: str, config_path: Path) -> CheckedToken:
    """Ask the platform, with the proxy and the address that `modbot run` would use."""
    platform, secret = _recognise(pasted)
    variable = load_plugin("adapter", platform.name).token_variable
    config = load_config(
        config_path,
        ignore={"serve"},
        text=None if config_path.exists() else "",
        variables={variable: secret},
    )
    spec = config.file.platforms.get(platform.name)
    if spec is None or dict(spec.settings)["token"].get_secret_value() != secret:
        raise InputError(
            f"{config_path} would not use this token: under platforms.{platform.name}, "
            f"set `token: ${{{variable}}}`, and run `modbot init` again."
        )
    checks = asyncio.run(_checkup(spec, platform))
    passed = {check.topic: check.detail for check in checks if check.result == "ok"}
    failed = {check.topic: check.detail for check in checks if check.result == "fail"}
    if "token" in failed:
        raise UnusableToken(f"{platform.title} did not accept that token: {platform.how_to_get}.")
    if "token" not in passed:
        raise UnusableToken(
            f"{platform.title} cannot be reached: check the network, or if you need a proxy, "
            f"set HTTPS_PROXY in {config_path.with_name('.env')}."
        )
    return CheckedToken(
        platform, variable, secret, passed["token"], passed["invite"], [*failed.values()]
    )


def _recognise(pasted: str) -> tuple[Platform, str]:
    for platform in PLATFORMS:
        whole = rf"(?:\w+_TOKEN=)?{_AROUND}(?:bot\s{_AROUND})?({platform.token_pattern}){_AROUND}"
        if found := re.fullmatch(whole, pasted, re.ASCII | re.IGNORECASE):
            return platform, found[1]
    raise UnusableToken(_NO_TOKEN)


async def _checkup(spec: PluginSpec, platform: Platform) -> list[Check]:
    adapter = spec.build(Clock())
    try:
        return [check for check in await adapter.checkup({}, ()) if check.subject == spec.name]
    except Exception as error:
        problem = f"The check with {platform.title} broke off ({describe(error)})."
        raise UnusableToken(problem) from None
    finally:
        await adapter.close()
