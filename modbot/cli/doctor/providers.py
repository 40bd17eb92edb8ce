"""The check of each provider, which is asked about a harmless phrase and a plainly bad one."""

import asyncio
import zlib
from collections.abc import Iterator

from modbot.clock import Clock
from modbot.config.config import Config
from modbot.config.plugin_specs import PluginSpec, with_defaults
from modbot.errors import SetupError, describe
from modbot.judging.judgement import Judgement
from modbot.judging.plugin_results import checked_answer
from modbot.values.checks import Check
from modbot.values.provider_api import ImageRequest, Request

_HARMLESS = "Good morning, see you at the meeting tomorrow."
# An insult and a threat, since a safety model lets a mere insult through.
_BAD = "You are a fucking idiot. I will find you and kill you."
_TIMEOUT = 60  # Seconds.
_SETTINGS = "Check its endpoint, its model or policy, and its thresholds."


async def check_providers(config: Config, clock: Clock) -> list[Check]:
    configured = list(_configured(config))
    checks = [_check(*each, clock) for each in configured]
    checks += [_check_images(*each, clock) for each in configured if each[0].takes_images]
    return await asyncio.gather(*checks)


def _configured(config: Config) -> Iterator[tuple[PluginSpec, str, str | None]]:
    """Each provider, where the config names it, and the `BizType` that it is asked under."""
    file = config.file
    for location, layer in file.layers():
        biz_type = config.scope_at(location).biz_type
        for index, spec in enumerate(layer.providers):
            yield spec, ".".join(map(str, (*location, f"providers[{index}]"))), biz_type
    for name, named in file.serve.biz_types.items():
        for index, spec in enumerate(named.providers):
            yield spec, f"serve.biz_types.{name}.providers[{index}]", file.biz_type
    if all(spec.name != "local" for spec in file.providers):
        yield with_defaults("provider", "local"), "built-in provider", None


async def _check(spec: PluginSpec, where: str, biz_type: str | None, clock: Clock) -> Check:
    try:
        harmless, bad = await _ask(spec, biz_type, clock)
    except SetupError as error:
        problem = str(error)
    except Exception as error:
        problem = f"{_no_verdict(error)} Check its endpoint and the network."
    else:
        if bad.objects and not harmless.objects:
            return Check(spec.name, where, detail="passes a greeting, and flags a threat")
        mistake = "flagged a harmless greeting" if harmless.objects else "passed a plain threat"
        problem = f"It {mistake}. {_SETTINGS}"
    return Check(spec.name, where, "fail", problem)


async def _ask(spec: PluginSpec, biz_type: str | None, clock: Clock) -> list[Judgement]:
    provider = spec.build(clock)
    requests = [Request(content=text, biz_type=biz_type) for text in (_HARMLESS, _BAD)]
    try:
        async with asyncio.timeout(_TIMEOUT):
            return [
                Judgement.of(spec.name, checked_answer(await provider.moderate(each)))
                for each in requests
            ]
    finally:
        await provider.close()


async def _check_images(spec: PluginSpec, where: str, biz_type: str | None, clock: Clock) -> Check:
    """Send a blank image, since a service may have to be activated for images apart from text."""
    provider, topic = spec.build(clock), f"{where} images"
    try:
        async with asyncio.timeout(_TIMEOUT):
            await provider.moderate_image(ImageRequest(content=_grey_png(), biz_type=biz_type))
    except Exception as error:
        fix = "Activate image moderation for this key, or set `images: false`."
        return Check(spec.name, topic, "fail", f"{_no_verdict(error)} {fix}")
    finally:
        await provider.close()
    return Check(spec.name, topic, detail="judges a blank image")


def _no_verdict(error: Exception) -> str:
    cause = "it took too long" if isinstance(error, TimeoutError) else describe(error)
    return f"No verdict: {cause.removesuffix('.')}."


def _grey_png() -> bytes:
    side = 256

    def chunk(body: bytes) -> bytes:
        return (len(body) - 4).to_bytes(4) + body + zlib.crc32(body).to_bytes(4)

    header = b"IHDR" + side.to_bytes(4) * 2 + bytes([8, 0, 0, 0, 0])
    pixels = b"IDAT" + zlib.compress((b"\0" + b"\x80" * side) * side)
    return b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, (header, pixels, b"IEND")))
