"""`modbot validate` and `schema`."""

import asyncio
import contextlib
import json
from pathlib import Path

from modbot.cli.output import print_error
from modbot.clock import Clock
from modbot.config.config import Config
from modbot.config.json_schema import json_schema
from modbot.config.load import load_config, load_only
from modbot.config.warnings import warnings_about
from modbot.errors import InputError
from modbot.judging.examples import failed_examples
from modbot.judging.judge import Judge


def validate(path: Path | None) -> None:
    config = load_config(path)
    for warning in warnings_about(config):
        print_error(warning)
    if config.file.examples and (failures := asyncio.run(_failed_examples(config))):
        raise InputError("\n".join(failures))
    if config.path.exists():
        print(f"{config.path} is valid.")
    else:
        print(f"There is no {config.path}, so the defaults apply. `modbot init` writes one.")
    if not config.file.platforms:
        print_error("No bot token is set, so `modbot run` has no platform to join.")


def schema(path: Path | None) -> None:
    load_only(path, "plugins")  # Loading its files makes their plugins known.
    print(schema_text(), end="")


def schema_text() -> str:
    return json.dumps(json_schema(), indent=2) + "\n"


async def _failed_examples(config: Config) -> list[str]:
    clock = Clock()
    async with contextlib.aclosing(Judge(clock, print_error)) as judge:
        return await failed_examples(config, judge, clock.now())
