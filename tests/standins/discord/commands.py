"""The REST endpoints that register commands and answer interactions."""

import re
from datetime import timedelta

from tests.standins.discord.channels import EPHEMERAL, Message
from tests.standins.discord.content import check_message, pinged
from tests.standins.discord.interactions import FORM, SLASH
from tests.standins.discord.routes import need, route

_DEFERRED, _MODAL = 5, 9
_NAME = re.compile(r"[-_a-z0-9]{1,32}")


@route("PUT", "/applications/{application_id}/commands")
def register(discord, call):
    need(call.ids["application_id"] == discord.user.id, 50001)
    entries = {(entry["type"], entry["name"]): entry for entry in call.body}
    need(len(entries) == len(call.body), 50035)
    for entry in call.body:
        need(discord.user_installs or 1 not in entry["integration_types"], 50035)
        if entry["type"] == SLASH:
            for part in (entry, *entry["options"]):
                need(_NAME.fullmatch(part["name"]) and _fits(part, "description", 100), 50035)
            required = [option.get("required", False) for option in entry["options"]]
            need(required == sorted(required, reverse=True), 50035)
        else:
            need(_fits(entry, "name", 32), 50035)
            need(not entry.get("description") and not entry.get("options"), 50035)
    discord.commands = {key: _stored(discord, entry) for key, entry in entries.items()}
    return list(discord.commands.values())


@route("POST", "/interactions/{interaction_id}/{interaction_token}/callback")
def acknowledge(discord, call):
    interaction = discord.interactions.get(call.ids["interaction_token"])
    need(interaction and interaction.id == call.ids["interaction_id"], 10062)
    need(not interaction.acknowledged, 40060)
    need(discord.clock.now() - interaction.at <= timedelta(seconds=3), 10062)
    kind, data = call.body["type"], call.body.get("data") or {}
    if kind == _MODAL:
        need(interaction.kind != FORM and 1 <= len(data["custom_id"]) <= 100, 50035)
        need(
            _fits(data, "title", 45) and all(_fits(x, "label", 45) for x in data["components"]),
            50035,
        )
        interaction.form = data
    else:
        need(kind == _DEFERRED and data.get("flags", 0) in (0, EPHEMERAL), 50035)
        interaction.original = _response(interaction, data.get("flags", 0))
    interaction.acknowledged = True


@route("PATCH", "/webhooks/{webhook_id}/{webhook_token}/messages/@original")
def answer(discord, call):
    interaction = _open_interaction(discord, call)
    need(not call.body.get("flags", 0) & EPHEMERAL, 50035)  # Only the deferral can decide that.
    return _show(interaction, need(interaction.original, 10008), call.body)


@route("POST", "/webhooks/{webhook_id}/{webhook_token}")
def follow_up(discord, call):
    interaction = _open_interaction(discord, call)
    return _show(interaction, _response(interaction, call.body.get("flags", 0)), call.body)


def _fits(part, key, limit):
    texts = (part[key], *part.get(f"{key}_localizations", {}).values())
    return all(1 <= len(text) <= limit for text in texts)


def _stored(discord, entry):
    needed = entry.get("default_member_permissions")
    return {
        "description": "",
        **entry,
        **dict.fromkeys(["id", "version"], discord.new_id()),
        "application_id": discord.user.id,
        "default_member_permissions": None if needed is None else str(needed),
    }


def _open_interaction(discord, call):
    interaction = discord.interactions.get(call.ids["webhook_token"])
    need(interaction and interaction.acknowledged, 10015)
    need(call.ids["webhook_id"] == discord.user.id, 10015)
    need(discord.clock.now() - interaction.at <= timedelta(minutes=15), 50027)
    return interaction


def _response(interaction, flags):
    return Message(interaction.channel, interaction.discord.user, "", {"flags": flags})


def _show(interaction, message, body):
    message.text, message.fields["components"] = check_message(body)
    message.pinged = pinged(message.text, body.get("allowed_mentions", {"parse": ["users"]}))
    if message not in interaction.answers:
        interaction.answers.append(message)
    if not message.ephemeral:
        interaction.channel.messages[message.id] = message
    return message.json()
