"""One way to play a story on either platform's stand-in."""

import pytest

from tests.standins.discord.people import User


class TelegramPlace:
    """A group with its review room. A person is a user of the stand-in."""

    def __init__(self, scene, solve):
        self._scene, self._solve, self._group = scene, solve, scene.group
        self._other = scene.telegram.group("Sister")
        self.community, self.sister = self._group.community, self._other.community
        self.review_id = scene.review.id
        self.person = scene.telegram.user

    async def start(self, config):
        self.bot = (await self._scene.start(config, review_room=False)).bot
        await self.bot.settled()  # Telegram reports bans only once the bot has asked for them.

    @property
    def posts(self):
        return [post["text"] for post in self._group.posts]

    @property
    def cards(self):
        return [post["text"] for post in self._scene.review.posts]

    def enter(self, person):
        self._group.join(person)

    def leave(self, person):
        self._group.leave(person)

    def has(self, person):
        return self._group.has(person)

    async def can_write(self, person):
        return not (self._group.muted_until(person) or await self._scene.say(person, "hello"))

    async def verify(self, person):
        await self._scene.privately(person, "/verify")
        question = self._scene.telegram.inboxes[person][-1]
        self._scene.telegram.press(person, question, str(self._solve(question["text"])))
        await self.bot.settled()

    async def press(self, label):
        await self._scene.press(self._scene.review.posts[-1], label)

    async def appeal(self, person):
        return await self._scene.privately(person, "/appeal", "not me")

    async def in_sister(self, act, person):
        if act == "by hand":
            self._other.ban(person)
        elif act == "by another bot":
            self._other.ban(person, by=self._scene.telegram.user("Rose", is_bot=True))
        elif act == "lift by hand":
            self._other.remove(person)
        else:
            self._other.command(self._other.owner, f"/{act}", person.id, "SECRET reason")
        await self.bot.settled()


class DiscordPlace:
    """A server with its review room. A person is a user of the stand-in."""

    def __init__(self, discord, server, on_discord, solve):
        self._server, self._start, self._solve = server, on_discord, solve
        self._discord, self._other, self._review = discord, discord.server(), server.staff_room()
        self.community, self.sister = server.community, self._other.community
        self.review_id = self._review.id
        self._in_sister = {}
        server.greet_in(server.general)

    def person(self, name):
        user = User(self._discord, name)
        self._in_sister[user] = self._other.member(user)
        return user

    async def start(self, config):
        self.bot = await self._start(config)

    @property
    def posts(self):
        return [post.text for post in self._server.general.posts]

    @property
    def cards(self):
        return [post.text for post in self._review.posts]

    def enter(self, person):
        self._server.join(person)

    def leave(self, person):
        self._server.members[person.id].leave()

    def has(self, person):
        return person.id in self._server.members

    async def can_write(self, person):
        sent = self._server.members[person.id].say("hello")
        await self.bot.settled()
        return not sent.deleted

    async def verify(self, person):
        member = self._server.members[person.id]
        [question] = (await member.command("verify")).answers
        await member.press(question, str(self._solve(question.text)))
        await self.bot.settled()

    async def press(self, label):
        await self._server.owner.press(self._review.posts[-1], label)
        await self.bot.settled()

    async def appeal(self, person):
        answer = await self._server.members[person.id].command("appeal", reason="not me")
        await self.bot.settled()
        return answer.text

    async def in_sister(self, act, person):
        owner, member = self._other.owner, self._in_sister[person]
        cases = len(await self.bot.settled())
        if act == "by hand":
            owner.ban(member)
        elif act == "by another bot":
            self._other.member("dyno", bot=True).ban(member)
        elif act == "lift by hand":
            owner.unban(member)
        else:
            await owner.command(act, member=member, reason="SECRET reason")
        while len(await self.bot.settled()) == cases:  # An audit entry waits for its names.
            pass


@pytest.fixture(params=["telegram", "discord"])
def place(request, solve, clock):
    get = request.getfixturevalue
    if request.param == "telegram":
        place = TelegramPlace(get("scene"), solve)
    else:
        place = DiscordPlace(get("discord"), get("server"), get("on_discord"), solve)

    async def run(config, *, sister="{}"):
        own = f'"{place.community}": {{review_room: {place.review_id}}}'
        await place.start(f'communities: {{{own}, "{place.sister}": {sister}}}\n{config}')

    async def join(person):
        clock.skip(minutes=1)
        place.enter(person)
        await place.bot.settled()
        clock.skip(seconds=3)
        return person

    place.run, place.join = run, join
    return place
