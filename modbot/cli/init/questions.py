"""The questions of `modbot init`, each asked until it has a usable answer."""

import getpass
from pathlib import Path

from modbot.cli.init.tokens import PLATFORMS, CheckedToken, UnusableToken, check_token
from modbot.cli.output import escape_controls
from modbot.config.schema import address
from modbot.errors import InputError

_TOKEN = "Paste the token (it stays hidden), or press Enter to skip: "
_COMMUNITIES = """
Anyone who finds your bot can add it to their own server or group. To allow only yours, list them,
as in discord:123 telegram:-100123. Press Enter to allow all: """
_SHADOW = """
In shadow mode the bot reports what it would do, and acts on nobody. It is a safe way to start.
Start in shadow mode? [Y/n] """
_YES_OR_NO = {"": True, "y": True, "yes": True, "n": False, "no": False}


def ask_token(config_path: Path) -> CheckedToken | None:
    print("The bot needs a token.")
    for platform in PLATFORMS:
        print(f"  For {platform.title}, {platform.how_to_get}.")
    while pasted := getpass.getpass(_TOKEN).strip():
        print("Checking...")
        try:
            token = check_token(pasted, config_path)
        except UnusableToken as problem:
            print(problem)
        else:
            print(f"This is the {token.platform.title} bot {escape_controls(token.bot_name)}.")
            return token
    return None


def ask_communities() -> list[str]:
    while True:
        try:
            return addresses(input(_COMMUNITIES).replace(",", " ").split())
        except InputError as problem:
            print(problem)


def ask_shadow() -> bool:
    answer = input(_SHADOW)
    while (shadow := _YES_OR_NO.get(answer.strip().lower())) is None:
        answer = input("Type y or n: ")
    return shadow


def addresses(typed: list[str]) -> list[str]:
    try:
        return [address(each) for each in typed]
    except ValueError as error:
        raise InputError(f"community: {error}") from None
