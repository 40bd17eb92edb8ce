"""`modbot init`, `validate` and `schema`."""

import asyncio
import contextlib
import json
import re
import sys
from importlib.resources import files
from pathlib import Path

from modbot.cli.output import print_error
from modbot.cli.plugins import load_plugin_files
from modbot.clock import Clock
from modbot.config.json_schema import json_schema
from modbot.config.load import DEFAULT_PATH, Config, load_config
from modbot.config.schema import address
from modbot.config.warnings import warnings_about
from modbot.errors import InputError
from modbot.judging.examples import failed_examples
from modbot.judging.judge import Judge

_SCHEMA = "modbot.schema.json"
_QUESTION = """\
Anyone who finds your bot can add it to their own server or group. To allow only yours, list them,
as in discord:123 telegram:-100123. Press Enter to allow all: """


def init(path: Path | None, communities: list[str]) -> None:
    path = path or DEFAULT_PATH
    template = (files("modbot_policies") / "starter.yaml").read_text("utf-8")
    if not communities and sys.stdin.isatty() and not path.exists():
        communities = input(_QUESTION).replace(",", " ").split()
    if communities:
        listed = f"only_communities: {json.dumps(_addresses(communities))}"
        template = re.sub(r"(?m)^# only_communities:.*", lambda _: listed, template)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as file:
            file.write(f"# yaml-language-server: $schema={_SCHEMA}\n{template}")
        path.with_name(_SCHEMA).write_text(_schema_text(), encoding="utf-8")
    except FileExistsError:
        raise InputError(f"{path} exists already; move it, or name another with --config") from None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    print(f"Wrote {path}. Put a bot token in .env beside it, then start `modbot run`.")


def _addresses(typed: list[str]) -> list[str]:
    try:
        return [address(each) for each in typed]
    except ValueError as error:
        raise InputError(f"community: {error}") from None


def validate(path: Path | None) -> None:
    config = load_config(path)
    for warning in warnings_about(config):
        print(warning, file=sys.stderr)
    if config.file.examples and (failures := asyncio.run(_failed_examples(config))):
        raise InputError("\n".join(failures))
    if config.path.exists():
        print(f"{config.path} is valid.")
    else:
        print(f"There is no {config.path}, so the defaults apply. `modbot init` writes one.")
    if not config.file.platforms:
        print("No bot token is set, so `modbot run` has no platform to join.", file=sys.stderr)


def schema(path: Path | None) -> None:
    load_plugin_files(path)
    print(_schema_text(), end="")


def _schema_text() -> str:
    return json.dumps(json_schema(), indent=2) + "\n"


async def _failed_examples(config: Config) -> list[str]:
    clock = Clock()
    async with contextlib.aclosing(Judge(clock, print_error)) as judge:
        return await failed_examples(config, judge, clock.now())
