"""Join requests, reactions, changed names, and who is still there."""

import pytest

from modbot import Card, Reacted, Refused, Requested

HELLO = Card(lines=(("Hello",),))


@pytest.fixture
def asking(adapter, telegram, group):
    group.promote(telegram.bot, invite=True)
    user = telegram.user("Carol")
    group.ask_to_join(user)
    return user


async def test_only_added_reactions_are_reported(adapter, telegram, group, host):
    ann, channel = group.member(), telegram.channel("News")
    sent = group.say(ann, "hello")
    for sender, emoji in ((ann, "👍"), (ann, "🔥"), (ann, None), (channel, "👍"), (group, "👍")):
        group.react(sender, sent, emoji)
    reactions = await host.heard(Reacted)
    assert [(int(x.member.id), x.member.kind, x.member.is_moderator) for x in reactions] == [
        (ann.id, "user", False),
        (ann.id, "user", False),
        (channel.id, "channel", False),
        (group.id, "channel", True),
    ]
    assert {(x.room.id, x.message) for x in reactions} == {(str(group.id), str(sent["message_id"]))}


async def test_a_request_opens_a_private_chat_for_a_while(
    adapter, telegram, group, host, asking, clock
):
    [event] = await host.heard(Requested)
    assert (event.community.id, event.member.name) == (group.community, "Carol")
    await adapter.tell(event.member.id, HELLO)
    assert telegram.inboxes[asking][0]["text"] == "Hello"
    clock.skip(minutes=6)
    with pytest.raises(Refused, match="started a chat"):
        await adapter.tell(event.member.id, HELLO)


@pytest.mark.parametrize("approve", [True, False])
async def test_answering_a_request_again_changes_nothing(adapter, group, asking, approve):
    for answer in (approve, True, False):
        await adapter.answer_request(group.community, str(asking.id), approve=answer)
    assert (group.has(asking), group.requests) == (approve, {})


async def test_answering_a_request_names_the_missing_right(adapter, telegram, group, asking):
    group.promote(telegram.bot, invite=False)
    with pytest.raises(Refused, match="Invite users"):
        await adapter.answer_request(group.community, str(asking.id), approve=True)


async def test_a_changed_name_comes_with_the_next_event(adapter, group, host):
    ann = group.member()
    group.say(ann, "hello")
    group.say(ann, "again", **{"from": ann.json | {"first_name": "Zed"}})
    assert [message.author.name for message in await host.heard()] == ["Ann", "Zed"]


async def test_a_member_who_left_is_not_present_even_if_restricted(adapter, group):
    ann, seen = group.member(), []
    for change in (group.restrict, group.leave, group.join, group.remove, group.ban):
        change(ann)
        seen.append((await adapter.restraints(group.community, str(ann.id))).present)
    assert seen == [True, False, True, False, False]
