"""The installed discord.py has all that internals.py uses, and no other module uses any of it."""

import ast
import dis
import inspect
import re
from functools import reduce
from pathlib import Path
from types import SimpleNamespace

import discord

from modbot_adapters.discord import internals

SOURCE = Path(internals.__file__)
OTHERS = {x.name: x.read_text() for x in SOURCE.parent.glob("*.py") if x != SOURCE}
MISSING = object()

UNDOCUMENTED = re.compile(
    r"client\.(?:http|ws)\b|\bdiscord\.(?:Member\(|VoiceClient)"
    r"|(?<![.\w])discord\.(?:http|gateway|state|webhook)\b"
)
"""What has no underscore, and so passes ruff's rule against private names."""


def find(root, path):
    return reduce(lambda owner, name: getattr(owner, name, MISSING), path, root)


def library_objects():
    """What each of the variables in internals.py holds, made without connecting."""
    socket = find(discord, ["gateway", "DiscordWebSocket"])
    # A socket's attributes exist only once these have run.
    builders = [getattr(socket, x) for x in ("__init__", "from_client") if x in dir(socket)]
    steps = (x for f in builders if hasattr(f, "__code__") for x in dis.get_instructions(f))
    assigned = [step.argval for step in steps if step.opname == "STORE_ATTR"]
    reconnect = find(discord, ["gateway", "ReconnectWebSocket"])
    context = find(discord, ["webhook", "async_", "async_context"])
    return {
        "discord": discord,
        "client": discord.Client(intents=discord.Intents.none()),
        "guild": discord.Guild,
        "channel": discord.TextChannel,
        "overwrite": find(discord, ["abc", "_Overwrites"]),
        "socket": SimpleNamespace(**dict.fromkeys([*dir(socket), *assigned])),
        "request": reconnect if reconnect is MISSING else reconnect(None),
        "webhooks": context if context is MISSING else context.get(),
    }


def missing_names():
    objects = library_objects()

    def look_up(node):
        root, *path = ast.unparse(node).replace("self._client", "client").split(".")
        if root not in objects or path[-2:] == ["_global_over", "set"]:  # An event after login.
            return None
        return find(objects[root], path) if all(map(str.isidentifier, path)) else None

    missing = set()
    for node in ast.walk(ast.parse(SOURCE.read_text())):
        if isinstance(node, ast.Attribute):
            if look_up(node) is MISSING and look_up(node.value) is not MISSING:
                missing.add(ast.unparse(node))
        elif (
            isinstance(node, ast.Call)
            and node.keywords
            and callable(function := look_up(node.func))
        ):
            try:
                keywords = {x.arg: None for x in node.keywords if x.arg}
                inspect.signature(function).bind_partial(**keywords)
            except TypeError as error:
                missing.add(f"{ast.unparse(node.func)}: {error}")
    missing |= {f"the class of `{name}`" for name, held in objects.items() if held is MISSING}
    parsers = find(objects["client"], ["_connection", "parsers"])
    if parsers is not MISSING:
        events = re.findall(r'"(READY|(?:GUILD|MESSAGE|INTERACTION)_\w+)"', str(OTHERS))
        missing |= {f"the parser of {event}" for event in events if event not in parsers}
    return sorted(missing)


def test_the_library_has_every_undocumented_name_that_the_adapter_uses():
    missing = missing_names()
    assert not missing, f"discord.py {discord.__version__} lacks: {', '.join(missing)}"


def test_each_name_that_goes_missing_is_listed(monkeypatch):
    monkeypatch.delattr(discord.Guild, "_add_thread")
    monkeypatch.delattr(discord.http.HTTPClient, "logs_from")
    monkeypatch.delattr(discord.gateway.DiscordWebSocket, "poll_event")
    monkeypatch.delattr(discord.state.ConnectionState, "parse_guild_role_update")
    monkeypatch.setattr(discord.http.HTTPClient, "delete_message", lambda self, room, message: None)
    assert missing_names() == [
        "client.http.delete_message: got an unexpected keyword argument 'reason'",
        "client.http.logs_from",
        "guild._add_thread",
        "socket.poll_event",
        "the parser of GUILD_ROLE_UPDATE",
    ]


def test_no_other_module_uses_the_undocumented_parts():
    assert UNDOCUMENTED.search(SOURCE.read_text())
    assert [(name, x) for name, text in OTHERS.items() for x in UNDOCUMENTED.findall(text)] == []
