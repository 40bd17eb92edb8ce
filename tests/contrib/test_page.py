"""The configs in docs/contrib.md, as written there."""

import re
from pathlib import Path

from modbot.testing import ChatRoom, text_of

PAGE = Path(__file__).parents[2] / "docs" / "contrib.md"


async def test_the_example_switches_all_three_on():
    config = "".join(re.findall(r"(?ms)^```yaml\n(.*?)^```", PAGE.read_text("utf-8")))
    Path("banned.txt").write_text("bob")
    async with ChatRoom(config) as room:
        await room.join("ann")
        await room.join("bob")
        assert text_of(room.cards()[0]) == "Welcome, ann!"
        assert text_of(*await room.command("/rules")) == "Be kind. No adverts."
        assert [(case.rule, case.member) for case in await room.cases()] == [("ban-lists", "bob")]
