"""The `init` command, which in a terminal asks all its questions before it writes anything."""

import json
import os
import re
import signal
import sys
from importlib.resources import files
from pathlib import Path

from modbot.cli.config_files import schema_text
from modbot.cli.init.dotenv_file import save_variable
from modbot.cli.init.questions import addresses, ask_communities, ask_shadow, ask_token
from modbot.cli.init.tokens import CheckedToken
from modbot.cli.output import escape_controls
from modbot.config.load import DEFAULT_PATH
from modbot.errors import InputError

_SCHEMA = "modbot.schema.json"
_INTERRUPTED = 130  # What a shell reports for Ctrl-C.


def init(path: Path | None, communities: list[str]) -> None:
    path = path or DEFAULT_PATH
    communities = addresses(communities)
    if not sys.stdin.isatty() or (communities and path.exists()):
        _write_config(path, communities, shadow=False)
        print(f"Wrote {path}. Put a bot token in .env beside it, then start `modbot run`.")
        return
    is_new = not path.exists()
    try:
        if not is_new:
            print(f"{path} exists already and stays as it is. You can add or replace a token.")
        token = ask_token(path)
        communities = communities or (ask_communities() if is_new else [])
        shadow = is_new and ask_shadow()
    except (KeyboardInterrupt, EOFError):
        print("\nStopped. Nothing was written.", file=sys.stderr)
        sys.exit(_INTERRUPTED)

    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)  # So that no file is left half written.
    try:
        if is_new:
            _write_config(path, communities, shadow=shadow)
            print(f"\nWrote {path}.")
        if token:
            save_variable(path.with_name(".env"), token.variable, token.secret)
            print(f"Saved the token in {path.with_name('.env')}. Keep that file to yourself.")
    finally:
        signal.signal(signal.SIGINT, handler)
    _print_next_steps(path, token, shadow=shadow)


def _write_config(path: Path, communities: list[str], *, shadow: bool) -> None:
    text = (files("modbot_policies") / "starter.yaml").read_text("utf-8")
    if communities:
        listed = f"only_communities: {json.dumps(communities)}"
        text = re.sub(r"(?m)^# only_communities:.*", lambda _: listed, text)
    if shadow:
        text = re.sub(r"(?m)^mode:.*", "mode: shadow", text)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as file:
            file.write(f"# yaml-language-server: $schema={_SCHEMA}\n{text}")
        path.with_name(_SCHEMA).write_text(schema_text(), encoding="utf-8")
    except FileExistsError:
        raise InputError(f"{path} exists already; move it, or name another with --config") from None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def _print_next_steps(path: Path, token: CheckedToken | None, *, shadow: bool) -> None:
    option = "" if path == DEFAULT_PATH else f" --config {path}"
    if token is None:
        print(f"No token was saved. To add one, run `modbot init{option}` again.")
        return
    steps = [*token.problems]
    if os.environ.get(token.variable, "").strip() not in ("", token.secret):
        steps.append(f"Remove {token.variable} from the environment, where it wins over .env.")
    steps += [
        f"Start the bot with `modbot run{option}`.",
        f"{token.platform.how_to_invite} {token.invite_url}",
        "Send /setup in a room that only your moderators can read.",
    ]
    if shadow:
        steps.append(f"When you agree with what it reports, set `mode: enforce` in {path}.")
    print("\nNext:")
    for number, step in enumerate(steps, 1):
        print(f"{number}. {escape_controls(step)}")
