"""Commands, presses and forms, as far as Discord's clients let a user make them."""

import secrets

from tests.standins.discord.permissions import BITS, bits, holds

COMMAND, PRESS, FORM = 2, 3, 5
SLASH, MESSAGE_MENU = 1, 3
IN_SERVER, IN_BOT_CHAT = 0, 1
_INTEGER, _USER = 4, 6


class Caller:
    """What a `Member` does in a server, and a `User` in their chat with the bot.

    Each method returns an `Interaction` once the bot has answered it or opened a form.
    """

    async def command(self, name, /, *, at=None, offered=True, **options):
        """Use a slash command, `at` a channel.

        With `offered=False` it may be one that is hidden from them, as a server can arrange.
        """
        channel = at or self.home
        entry = await self._registered(SLASH, name, channel, offered)
        declared = {option["name"]: option for option in entry["options"]}
        lacking = [key for key, x in declared.items() if x.get("required") and key not in options]
        assert not lacking, f"The client does not send it without {lacking}."
        given = [_option(declared[key], value) for key, value in options.items()]
        users = [x.user for key, x in options.items() if declared[key]["type"] == _USER]
        data = {"type": SLASH, "id": entry["id"], "name": name}
        if given:
            data["options"] = given
        if users:
            data["resolved"] = _resolved(users, channel.server)
        return await self.interact(COMMAND, data, channel)

    async def choose(self, label, message):
        """Choose an entry from a message's menu."""
        entry = await self._registered(MESSAGE_MENU, label, message.channel, True)
        data = {
            "type": MESSAGE_MENU,
            "id": entry["id"],
            "name": label,
            "target_id": message.id,
            "resolved": {"messages": {message.id: message.json()}},
        }
        return await self.interact(COMMAND, data, message.channel)

    async def press(self, message, label):
        channel = message.channel
        if channel.server:
            member = channel.server.members[self.id]
            assert holds(member, "view_channel", channel), "They cannot see the button."
        return await self.forge(message.buttons[label], message)

    async def forge(self, custom_id, message=None):
        """Press a button that need not exist, or that they cannot see."""
        data = {"component_type": 2, "custom_id": custom_id}
        return await self.interact(PRESS, data, message.channel if message else self.home, message)

    async def interact(self, kind, data, channel, message=None):
        interaction = Interaction(self.user, kind, data, channel, message)
        interaction.deliver()
        await channel.discord.until(lambda: interaction.answers or interaction.form)
        return interaction

    async def _registered(self, kind, name, channel, offered):
        discord, server = channel.discord, channel.server
        entry = (await discord.until(lambda: discord.commands))[kind, name]
        assert (IN_SERVER if server else IN_BOT_CHAT) in entry["contexts"], "It is not offered."
        own = self.user.installed_bot and 1 in entry["integration_types"]
        assert own or _shares_a_server(self.user, server), "They have no way to the command."
        if server and offered:
            needed = int(entry["default_member_permissions"] or 0)
            assert not needed & ~_held(server.members[self.id], channel), "It is hidden from them."
        return entry


class Interaction:
    def __init__(self, user, kind, data, channel, message):
        self.discord = discord = channel.discord
        self.id = discord.new_id()
        self.token = secrets.token_urlsafe()
        self.at = discord.clock.now()
        self.user, self.kind, self.data = user, kind, data
        self.channel, self.message = channel, message
        self.acknowledged = False
        self.original = None
        """The deferred response, which is an answer once it is filled in."""
        self.answers = []
        self.form = None
        discord.interactions[self.token] = self

    @property
    def text(self):
        return "\n".join(answer.text for answer in self.answers)

    @property
    def private(self):
        return all(answer.ephemeral for answer in self.answers)

    async def fill(self, text=""):
        """Submit the form that this press opened."""
        [label] = self.form["components"]
        field = label["component"]
        assert text or field.get("required") is False, "The field must be filled in."
        answer = {"type": 4, "id": 2, "custom_id": field["custom_id"], "value": text}
        data = {
            "custom_id": self.form["custom_id"],
            "components": [{"type": 18, "id": 1, "component": answer}],
        }
        return await self.user.interact(FORM, data, self.channel, self.message)

    def deliver(self):
        """Send it over the gateway. A test calls this to deliver it a second time."""
        self.discord.dispatch("INTERACTION_CREATE", self.json())

    def json(self):
        server = self.channel.server
        owners = {"1": self.user.id} if self.user.installed_bot else {}
        if _shares_a_server(self.user, server):
            owners["0"] = server.id if server else "0"
        payload = {
            "id": self.id,
            "application_id": self.discord.user.id,
            "type": self.kind,
            "data": self.data,
            "token": self.token,
            "version": 1,
            "locale": self.user.locale,
            "channel_id": self.channel.id,
            "channel": self.channel.json(),
            "context": IN_SERVER if server else IN_BOT_CHAT,
            "authorizing_integration_owners": owners,
            "attachment_size_limit": 10 << 20,
            **({"message": self.message.json()} if self.message else {}),
        }
        if server is None:
            return {**payload, "user": self.user.json()}
        member = server.members[self.user.id]
        assert not member.muted_until, "A timeout leaves them no commands or buttons in the server."
        held = str(_held(member, self.channel))
        return {**payload, "guild_id": server.id, "member": {**member.json(), "permissions": held}}


def _option(declared, value):
    kind = declared["type"]
    if kind == _USER:
        value = value.id
    assert isinstance(value, int if kind == _INTEGER else str), f"{value!r} is of the wrong type."
    choices = [choice["value"] for choice in declared.get("choices", ())]
    assert not choices or value in choices, f"{value!r} is not among the choices."
    return {"type": kind, "name": declared["name"], "value": value}


def _resolved(users, server):
    present = server.members if server else {}
    members = {x.id: present[x.id].json(user=False) for x in users if x.id in present}
    return {"users": {x.id: x.json() for x in users}, **({"members": members} if members else {})}


def _shares_a_server(user, server):
    installed = user.discord.servers
    if server:
        return server.id in installed
    return any(user.id in x.members for x in installed.values())


def _held(member, channel):
    return bits(right for right in BITS if holds(member, right, channel))
