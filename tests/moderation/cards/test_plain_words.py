"""What members and moderators read."""

import pytest

from tests.harness.platforms import BAD, always


def labels(card):
    return [button["text"] for row in card["reply_markup"]["inline_keyboard"] for button in row]


async def test_a_warning_says_what_was_wrong_what_it_costs_and_what_comes_next(scene):
    await scene.start()
    await scene.say(scene.group.member("Dima228"), BAD)
    assert scene.group.posts[0]["text"].splitlines()[0] == (
        "Dima228, I removed your message. Why: it has a word or link that is not allowed here. "
        "That is strike 1. At 3 you will be muted for 1 hour. (Case 1)"
    )


@pytest.mark.parametrize("name", ["@cheap_followers", "t.me/deals", "vx13800138000"])
async def test_a_name_that_is_an_advert_is_not_repeated(scene, name):
    await scene.start("gate: 'off'")
    member = scene.group.member(name)
    await scene.say(member, BAD)
    [warning] = [post["text"] for post in scene.group.posts if "I removed" in post["text"]]
    assert warning.startswith(f"Member {member.id},")


async def test_a_sanction_is_not_called_a_warning(scene):
    await scene.start(always("ban, warn"))
    await scene.say(scene.ann, BAD)
    text = scene.group.posts[-1]["text"]
    assert text.startswith("Ann: You are banned.")
    assert "will be muted" not in text


@pytest.mark.parametrize(
    ("actions", "state", "buttons"),
    [
        ("escalate", "The message is still up.", ["Remove and warn", "It's fine"]),
        ("delete, escalate", "I removed the message.", ["Leave it", "Undo it"]),
    ],
)
async def test_a_card_opens_with_what_became_of_the_message(scene, actions, state, buttons):
    await scene.start(always(actions))
    await scene.say(scene.ann, "buy ExampleCoin")
    [card] = scene.review.posts
    assert card["text"].splitlines()[1] == state
    assert "What I noticed: ExampleCoin" in card["text"]
    assert "score" not in card["text"]
    assert labels(card)[:2] == buttons
    assert "Custom, Block, score 100, from banned" in await scene.decide("/case 1")


async def test_initials_and_titles_stay_with_the_name(scene):
    await scene.start("gate: 'off'")
    called = {
        "J.R. Smith": "J.R. Smith",
        "J.R.Smith": "J.R. Smith",
        "А. С. Пушкин": "А. С. Пушкин",
        "Dr. Who": "Dr. Who",
        "J.R. shop.example/deals": "J.R.",
        "Shop.example": "Shop",
    }
    for name in called:
        await scene.say(scene.group.member(name), f"{BAD} {len(scene.group.posts)}")
    warnings = [post["text"] for post in scene.group.posts if "I removed" in post["text"]]
    assert [text.partition(",")[0] for text in warnings] == list(called.values())
