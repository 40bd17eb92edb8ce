"""A Telegram group with a moderator and a review room, for stories about commands."""

import pytest


class Scene:
    def __init__(self, telegram, group, on_telegram):
        self.telegram, self.group, self._on_telegram = telegram, group, on_telegram
        self.review = telegram.group("Moderators")
        self.mod, self.ann, self.bob = map(group.member, ["Mod", "Ann", "Bob"])
        group.promote(self.mod)

    async def start(self, policy="", *, review_room=True):
        room = f'communities: {{"{self.group.community}": {{review_room: {self.review.id}}}}}\n'
        self.bot = await self._on_telegram((room if review_room else "") + policy)
        return self

    async def say(self, member, text):
        """Returns whether the bot deleted it."""
        self.last = self.group.say(member, text)
        await self.bot.settled()
        return self.group.is_deleted(self.last)

    async def command(self, member, *words, room=None, **fields):
        """Returns the bot's replies in the room, as one text."""
        room = room or self.group
        message = room.command(member, *words, **fields)
        await self.bot.settled()
        return "\n".join(reply["text"] for reply in room.replies(message))

    async def decide(self, *words):
        return await self.command(self.mod, *words, room=self.review)

    async def press(self, card, label):
        """As the moderator."""
        self.telegram.press(self.mod, card, label)
        await self.bot.settled()

    async def privately(self, member, *words):
        """Returns what the bot answers."""
        seen = len(self.telegram.inboxes.get(member, []))
        self.telegram.say_privately(member, *words)
        await self.bot.settled()
        return "\n".join(card["text"] for card in self.telegram.inboxes[member][seen:])

    async def overturn(self, member, case):
        await self.privately(member, "/appeal", case, "a mistake")
        return await self.decide("/appeals accept", case)

    async def case(self, number):
        return (await self.bot.cases())[number - 1]


@pytest.fixture
def scene(telegram, group, on_telegram):
    return Scene(telegram, group, on_telegram)
