"""Posting cards and deleting messages."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from modbot import Anchor, Card, Mention, Moved, Refused, Unavailable, Verbatim
from modbot_adapters.telegram.rendering import render

CARD = Card(lines=(("Hello",),))


def styled(post):
    units = post["text"].encode("utf-16-le")
    return [
        (x["type"], units[2 * x["offset"] :][: 2 * x["length"]].decode("utf-16-le"), x.get("url"))
        for x in post["entities"]
    ]


async def delete(adapter, group, *messages):
    ids = [str(message["message_id"]) for message in messages]
    return await adapter.delete(group.community, str(group.id), ids, "spam")


async def test_members_text_is_code_and_the_rest_is_plain(telegram, group, adapter):
    hostile = "😀 </code>_*[<& @everyone https://ad.example"
    lines = (
        (Mention("42", "Ann"), " <b>& ", Mention("-1005", "a channel"), " ", Verbatim("a\nb")),
        ("Text:", Verbatim(hostile, block=True), Anchor("Open", "https://t.me/c/1/2")),
    )

    posted = await adapter.post(str(group.id), Card(title="Case 1", lines=lines))

    (post,) = group.posts
    assert posted == str(post["message_id"])
    assert post["text"] == f"Case 1\nAnn <b>& a channel a b\nText:\n{hostile}\nOpen"
    assert styled(post) == [
        ("bold", "Case 1", None),
        ("text_link", "Ann", "tg://user?id=42"),
        ("code", "a b", None),
        ("pre", hostile, None),
        ("text_link", "Open", "https://t.me/c/1/2"),
    ]
    assert post["link_preview_options"] == {"is_disabled": True}
    assert "parse_mode" not in telegram.called("sendMessage")[0]


async def test_a_long_card_loses_the_end_of_its_longest_block(group, adapter):
    blocks = [(Verbatim(text, block=True),) for text in ("😀" * 5000, "short")]

    await adapter.post(str(group.id), Card(lines=(*blocks, ("The last line",))))

    assert group.posts[0]["text"].endswith("😀…\nshort\nThe last line")


async def test_text_that_could_no_longer_be_code_is_left_out(group, adapter):
    await adapter.post(str(group.id), Card(lines=((Verbatim("@everyone"),),) * 150))

    (post,) = group.posts
    assert post["text"].count("@everyone") == len(post["entities"]) == 100


texts = st.builds(
    str.__mul__,
    st.sampled_from(["a", "😀", "\n", "\ud83d"]),
    st.sampled_from([0, 1, 40, 2047, 2048, 4094, 4095, 4096, 5000]),
)
spans = texts | st.builds(Verbatim, texts, st.booleans())


@given(st.lists(st.lists(spans, max_size=3).map(tuple), max_size=4).map(tuple))
def test_any_card_fits_and_its_entities_lie_inside_it(lines):
    text, entities = render(Card(lines=lines))

    size = len(text.encode("utf-16-le")) // 2
    assert size <= 4096
    assert all(x.length > 0 and x.offset + x.length <= size for x in entities)


async def test_a_card_goes_to_its_topic_or_else_to_the_chat(telegram, adapter):
    forum = telegram.group(forum=True)
    roses, closed = forum.topic("Roses"), forum.topic("Closed")
    forum.open_topics[closed] = False

    for topic in (roses, closed, 999, 1):
        await adapter.post(f"{forum.id}/{topic}", CARD)

    assert [post.get("message_thread_id") for post in forum.posts] == [roses, None, None, None]


async def test_cards_follow_a_group_that_the_bot_only_posts_in(telegram, adapter, host):
    old = telegram.group(basic=True, bot="member")
    new = old.upgrade(announce=False)

    await adapter.post(str(old.id), CARD)
    await adapter.post(str(old.id), CARD)

    assert len(new.posts) == 2
    assert host.events == [Moved(old=old.community, new=new.community)]


async def test_a_room_that_cannot_be_posted_in_says_why(telegram, group, adapter):
    group.restrict(telegram.bot)
    advice = {str(group.id): "Send messages", "-1009": "add it", "mods": "is a chat id"}

    for room, sentence in advice.items():
        with pytest.raises(Refused, match=sentence):
            await adapter.post(room, CARD)


async def test_a_rate_limit_says_how_long_to_wait(telegram, group, adapter, clock):
    telegram.rate_limits = True
    for _ in range(20):
        await adapter.post(str(group.id), CARD)

    with pytest.raises(Unavailable) as raised:
        await adapter.post(str(group.id), CARD)
    clock.skip(seconds=raised.value.retry_after)
    await adapter.post(str(group.id), CARD)

    assert len(group.posts) == 21


async def test_a_private_card_reaches_only_those_who_wrote_first(telegram, adapter):
    ann, bob = telegram.user("Ann"), telegram.user("Bob")
    telegram.say_privately(ann, "/start")

    await adapter.tell(str(ann.id), CARD)
    for unreachable in (bob, telegram.channel("Shop")):
        with pytest.raises(Refused, match="started a chat"):
            await adapter.tell(str(unreachable.id), CARD)

    assert [message["text"] for message in telegram.inboxes[ann]] == ["Hello"]
    assert [call["chat_id"] for call in telegram.called("sendMessage")] == [ann.id, bob.id]


async def test_messages_go_in_one_call_and_may_be_deleted_twice(telegram, group, adapter):
    messages = [group.say(group.member(), "spam") for _ in range(3)]

    await delete(adapter, group, *messages)
    await delete(adapter, group, *messages)

    assert len(group.deleted) == 3
    assert len(telegram.called("deleteMessages")) == 2


async def test_an_old_message_does_not_shield_a_new_one(group, adapter, clock):
    old = group.say(group.member(), "spam")
    clock.skip(hours=49)
    new = group.say(group.member(), "spam")

    [(left, cause)] = (await delete(adapter, group, old, new)).items()

    assert (left, "48 hours" in cause) == (str(old["message_id"]), True)
    assert group.deleted == [new["message_id"]]


async def test_deleting_without_the_right_names_it(telegram, group, adapter):
    group.promote(telegram.bot, delete=False)

    with pytest.raises(Refused, match="Delete messages"):
        await delete(adapter, group, group.say(group.member(), "spam"))


async def test_a_deletion_does_not_follow_a_move_to_another_message(telegram, adapter, host):
    old = telegram.group(basic=True)
    spam = old.compose(old.member(), "spam")
    new = old.upgrade(announce=False)
    innocent = new.compose(new.member(), "hello")
    assert innocent["message_id"] == spam["message_id"]

    with pytest.raises(Refused, match="before the group became a supergroup"):
        await delete(adapter, old, spam)

    assert new.deleted == []
    assert host.events == [Moved(old=old.community, new=new.community)]
