"""What the adapter finds in a message."""

import pytest

from modbot import Joined, Link, Moved, Room
from modbot_adapters.telegram import fields
from modbot_adapters.telegram.content import read_content
from tests.standins.telegram.chats import PHOTO
from tests.standins.telegram.spec import SPEC, tag_of

pytestmark = pytest.mark.usefixtures("adapter")
needs_spec = pytest.mark.skipif(SPEC is None, reason="the Bot API spec is not on this machine")


def poll(*options):
    flags = ("is_closed", "is_anonymous", "allows_multiple_answers", "allows_revoting")
    return dict.fromkeys((*flags, "members_only"), False) | {
        "id": "1",
        "question": "Which?",
        "type": "regular",
        "total_voter_count": 0,
        "options": [{"persistent_id": "o", "voter_count": 0} | option for option in options],
    }


def from_channel(channel):
    return {"type": "channel", "date": 1, "chat": channel.json, "message_id": 9}


async def test_a_message_arrives_with_its_place_author_and_time(group, host):
    ann = group.member("Ann")
    sent = group.say(ann, "hello")

    (message,) = await host.heard()

    assert (message.id, message.text, message.edited) == (str(sent["message_id"]), "hello", False)
    assert (message.community.id, message.community.name) == (group.community, "Gardening")
    assert (message.author.id, message.author.name) == (str(ann.id), "Ann")
    assert message.room == Room(id=str(group.id))
    assert message.sent_at.timestamp() == sent["date"]
    assert message.url == f"https://t.me/c/{-group.id - 10**12}/{message.id}"


async def test_an_edit_is_reported_under_the_same_id(group, host):
    group.edit(group.say(group.member(), "hello"), "goodbye")

    first, second = await host.heard()

    assert (second.id, second.text, second.edited) == (first.id, "goodbye", True)


async def test_a_hidden_link_is_found_after_emoji_in_a_caption(group, host):
    link = {"type": "text_link", "offset": 5, "length": 8, "url": "https://bad.example/"}
    group.say(group.member(), photo=PHOTO, caption="😀😀 see here!", caption_entities=[link])

    (message,) = await host.heard()

    assert message.links == (Link(url="https://bad.example/", label="see here"),)


async def test_buttons_and_an_attached_preview_give_up_their_targets(group, host):
    buttons = [
        {"text": "Open", "url": "https://a.example"},
        {"text": "Play", "web_app": {"url": "https://b.example"}},
    ]
    group.say(
        group.member(),
        "hi",
        link_preview_options={"url": "https://c.example"},
        reply_markup={"inline_keyboard": [buttons]},
    )

    (message,) = await host.heard()

    assert message.text == "hi\nOpen\nPlay"
    assert [x.url for x in message.links] == [f"https://{host}.example" for host in "abc"]


async def test_only_a_quote_from_another_chat_counts_as_the_members_text(telegram, group, host):
    ann, bob = group.member("Ann"), group.member("Bob")
    original = group.say(bob, "buy coins")
    quote = {"text": "buy coins", "position": 0}
    shop = telegram.channel("Shop")
    other_topic = {"origin": {"type": "user", "date": 1, "sender_user": bob.json}}

    group.say(ann, "spam!", reply_to=original, quote=quote)
    group.say(ann, "spam!", external_reply=other_topic | {"chat": group.json}, quote=quote)
    group.say(ann, "nice", external_reply={"origin": from_channel(shop)}, quote=quote)

    _, *replies = await host.heard()
    assert [(x.text, x.reply_to) for x in replies] == [
        ("spam!", str(bob.id)),
        ("spam!", str(bob.id)),
        ("nice\nbuy coins", None),
    ]


async def test_the_source_of_a_forward_is_shown_but_is_not_the_members_text(telegram, group, host):
    group.say(group.member(), "look", forward_origin=from_channel(telegram.channel("Rude name")))

    (message,) = await host.heard()

    assert (message.text, message.preview) == ("look", "Rude name")


async def test_rich_text_is_joined_across_formatting(group, host):
    link = {"type": "url", "text": {"type": "italic", "text": "here"}, "url": "https://a.example"}
    paragraph = {"type": "paragraph", "text": ["sp", {"type": "bold", "text": "am "}, link]}
    cell = {"text": "cell", "align": "left", "valign": "top"}
    blocks = [
        {"type": "list", "items": [{"label": "1.", "blocks": [paragraph]}]},
        {"type": "table", "cells": [[cell]]},
        {"type": "photo", "photo": PHOTO, "caption": {"text": "caption", "credit": "me"}},
    ]
    group.say(group.member(), rich_message={"blocks": blocks})

    (message,) = await host.heard()

    assert message.text == "spam here\ncell\ncaption\nme"
    assert message.links == (Link(url="https://a.example", label="here"),)
    assert message.unread == ()


async def test_a_contact_card_is_read_without_its_machinery(group, host):
    vcard = "BEGIN:VCARD\r\nNOTE:buy co\r\n ins\r\nPHOTO;ENCODING=b:QUJD\r\nEND:VCARD"
    group.say(group.member(), contact={"phone_number": "+1555", "first_name": "Jo", "vcard": vcard})

    (message,) = await host.heard()

    assert message.text == "+1555\nJo\nbuy coins"


async def test_whoever_adds_to_a_poll_answers_for_the_addition(group, host):
    ann, bob = group.member("Ann"), group.member("Bob")
    asked = group.say(ann, poll=poll({"text": "Tea"}))
    added = {"poll_message": asked, "option_persistent_id": "p", "option_text": "Spam"}

    group.say(bob, poll_option_added=added)
    group.edit(asked, poll=poll({"text": "Tea"}, {"text": "Spam", "added_by_user": bob.json}))

    assert [(x.author.name, x.text) for x in await host.heard()] == [
        ("Ann", "Which?\nTea"),
        ("Bob", "Spam"),
        ("Ann", "Which?\nTea"),
    ]


async def test_tasks_that_anyone_may_have_added_are_not_the_authors_text(group, host):
    checklist = {"title": "Chores", "others_can_add_tasks": True}
    sent = group.say(group.member(), checklist=checklist | {"tasks": [{"id": 1, "text": "Dig"}]})
    group.edit(sent, checklist=checklist | {"tasks": [{"id": 2, "text": "Spam"}]})

    assert [(x.text, x.preview) for x in await host.heard()] == [
        ("Chores\nDig", ""),
        ("Chores", "Spam"),
    ]


async def test_unknown_content_is_named_and_a_new_flag_is_not(telegram, group, host):
    ann = group.member()
    rich = {"blocks": [{"type": "marquee", "text": "still read"}]}
    for content in ({"hologram": {}}, {"text": "hi", "is_shiny": True}, {"rich_message": rich}):
        telegram.deliver(message=group.compose(ann, **content), off_spec=True)

    assert [(x.text, x.unread) for x in await host.heard()] == [
        ("", ("hologram",)),
        ("hi", ()),
        ("still read", ("rich_message.marquee",)),
    ]


async def test_mentions_are_ids_where_the_user_is_known(group, host):
    ann, bob, cy = group.member("Ann"), group.member("Bob"), group.member("Cy")
    group.say(bob, "hi")
    entities = [
        {"type": "mention", "offset": 0, "length": 4},
        {"type": "text_mention", "offset": 5, "length": 2, "user": cy.json},
        {"type": "mention", "offset": 8, "length": 9},
    ]
    group.say(ann, "@BOB Cy @stranger", entities=entities)

    assert (await host.heard())[-1].mentions == (str(bob.id), str(cy.id))


async def test_a_forum_topic_is_a_room_and_its_opener_is_not_replied_to(telegram, host):
    forum = telegram.group(forum=True)
    ann, topic = forum.member(), forum.topic("Roses")
    forum.say(ann, "in a topic", topic=topic)
    forum.say(ann, "in General")

    in_topic, in_general = await host.heard()

    assert in_topic.room == Room(id=f"{forum.id}/{topic}", name="Roses", scopes=(str(topic),))
    assert in_topic.reply_to is None
    assert in_general.room == Room(id=str(forum.id), name="General", scopes=("1",))


async def test_a_chain_of_replies_is_not_a_room(group, host):
    group.say(group.member("Bob"), "yes", reply_to=group.say(group.member("Ann"), "tea?"))

    assert (await host.heard())[-1].room == Room(id=str(group.id))


async def test_notices_and_the_bots_own_messages_are_skipped(telegram, group, host):
    ann = group.member()
    group.say(ann, new_chat_title="New title")
    group.say(ann, pinned_message=group.compose(ann, "pinned"))
    group.say(telegram.bot, "my own")

    assert await host.heard(object) == []


async def test_a_join_is_reported_from_both_of_its_updates(telegram, group, host):
    newcomer = telegram.user("Newcomer")
    group.join(newcomer)
    group.restrict(newcomer)
    group.remove(newcomer)

    joins = await host.heard(Joined)

    assert [(x.community.id, x.member.id) for x in joins] == [
        (group.community, str(newcomer.id))
    ] * 2


async def test_an_upgrade_is_reported_as_a_move(telegram, host):
    old = telegram.group(basic=True)
    new = old.upgrade()

    assert await host.heard(object) == [Moved(old=old.community, new=new.community)] * 2


@needs_spec
def test_every_field_and_block_in_the_spec_is_accounted_for():
    types = SPEC["types"]
    names = {field["name"] for field in types["Message"]["fields"]}
    blocks = {tag_of(types[name]["fields"][0]) for name in types["RichBlock"]["subtypes"]}

    assert names <= fields.CONTENT | fields.SERVICE | fields.ENVELOPE
    assert blocks == fields.RICH_BLOCKS


def specimens(name, label, path=()):
    """Yield values of a type in which each string names its own field, trying every subtype."""
    if name.startswith("Array of "):
        yield [*specimens(name.removeprefix("Array of "), label, path)]
    elif name == "String":
        yield f"<{label}>"
    elif name in path or name not in SPEC["types"] or name in ("User", "Chat", "Message"):
        return
    elif subtypes := SPEC["types"][name].get("subtypes"):
        for subtype in subtypes:
            yield from specimens(subtype, label, (*path, name))
    else:
        value = {}
        for field in SPEC["types"][name].get("fields", []):
            found = [*specimens(field["types"][0], f"{name}.{field['name']}", (*path, name))]
            if found:
                value[field["name"]] = tag_of(field) or (found if found[1:] else found[0])
        yield value


@needs_spec
def test_every_string_in_the_specs_content_is_read_unless_no_reader_sees_it():
    message = {"chat": {"id": -1}}
    for field in SPEC["types"]["Message"]["fields"]:
        if field["name"] in fields.CONTENT - {"animation"}:
            message[field["name"]] = next(specimens(field["types"][0], f"Message.{field['name']}"))
    message["poll_option_added"].pop("poll_message", None)
    unseen = {
        *("file_id", "file_unique_id", "mime_type", "codec", "type", "id", "persistent_id"),
        *("option_persistent_id", "custom_emoji_id", "icon_custom_emoji_id", "set_name", "emoji"),
        *("file_path", "point", "currency", "start_parameter", "country_codes", "callback_data"),
        *("foursquare_id", "foursquare_type", "google_place_id", "google_place_type", "style"),
        *("date_time_format", "align", "valign", "name", "anchor_name", "reference_name"),
        *("label", "bot_username", "hashtag", "cashtag", "bot_command", "bank_card_number"),
    }

    content = read_content(message, edited=False)

    def labels(value):
        return {part.partition(">")[0] for part in repr(value).split("<")[1:]}

    missed = labels(message) - labels([content.lines, content.links])
    assert len(labels(message)) > 100
    assert {label for label in missed if label.partition(".")[2] not in unseen} == set()
