"""The check of Tianyu's captcha, which must turn down a made-up ticket."""

import contextlib

from modbot.clock import Clock
from modbot.config.config import Config
from modbot.errors import ModbotError
from modbot.moderation.gate.tianyu import Tianyu, Visitor
from modbot.values.checks import Check

_NOBODY = Visitor(uid="doctor", address="192.0.2.1", browser="")  # An address kept for examples.


async def check_tianyu(config: Config, clock: Clock) -> list[Check]:
    settings = config.file.verification and config.file.verification.tianyu
    if not (settings and settings.captcha):
        return []
    try:
        async with contextlib.aclosing(Tianyu(settings, clock, config.proxy)) as tianyu:
            if not await tianyu.takes_a_made_up_ticket(_NOBODY):
                return [Check("tianyu", "captcha", detail="turns down a made-up ticket")]
        problem = "It took a made-up ticket, so anybody can pass. Set `captcha: false`."
    except ModbotError as error:
        problem = f"It cannot check a ticket: {error}. Mend that, or set `captcha: false`."
    return [Check("tianyu", "captcha", "fail", problem)]
