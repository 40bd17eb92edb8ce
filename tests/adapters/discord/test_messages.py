"""The adapter reads all that a reader would see, and nothing that Discord itself says."""

import pytest

from modbot import Joined, Link

pytestmark = pytest.mark.usefixtures("adapter")

MEDIA = {"id": "1", "url": "https://cdn.discordapp.com/a.png", "proxy_url": "https://p.example/a"}
PREVIEW = {"type": "article", "url": "https://news.example/1", "title": "Headline"}


def text_display(text):
    return {"type": 10, "id": 1, "content": text}


async def test_a_message_arrives_with_its_place_time_and_addressees(discord, server, host):
    alice, bob = server.member("alice"), server.member("bob")
    sent = alice.reply(bob.say("hello"), "hi")
    mention = alice.say(f"<@{bob.id}>", mentions=[bob.user.json()])

    message = await host.read(sent)

    assert (message.text, message.reply_to, message.edited) == ("hi", bob.id, False)
    assert (message.community.id, message.community.name) == (server.community, "Chess club")
    assert (message.room.id, message.room.name) == (server.general.id, "general")
    assert message.sent_at == discord.time_of(sent.id)
    assert message.url == f"https://discord.com/channels/{server.id}/{server.general.id}/{sent.id}"
    assert (await host.read(mention)).mentions == (bob.id,)


@pytest.mark.parametrize(
    ("written", "text", "url"),
    [
        ("see [here](https://a.example/x) now", "see here now", "https://a.example/x"),
        ("[here](<https://a.example/x>)", "here", "https://a.example/x"),
        ('[here](https://a.example "a tip")', "here a tip", "https://a.example"),
        ("[a [b]]( HTTPS://a.example/(c) )", "a [b]", "HTTPS://a.example/(c)"),
    ],
)
async def test_a_masked_link_gives_up_its_target(server, host, written, text, url):
    message = await host.read(server.member().say(written))

    assert (message.text, [link.url for link in message.links]) == (text, [url])


@pytest.mark.parametrize("target", ["https:a.example", "<ht\n> tps:\\a.exa\nmple>"])
async def test_an_odd_target_is_given_up_and_also_kept_as_typed(server, host, target):
    message = await host.read(server.member().say(f"[here]({target})"))

    assert message.text == f"[here]({target})"
    assert [(link.label, link.url) for link in message.links] == [("here", "https://a.example")]


async def test_every_part_of_a_written_embed_is_read(server, host):
    embed = {
        "type": "rich",
        "author": {"name": "author", "url": "https://a.example"},
        "title": "title",
        "url": "https://b.example",
        "description": "[description](https://c.example)",
        "fields": [{"name": "name", "value": "value", "inline": False}],
        "image": {"url": "https://d.example/i.png", "description": "alt"},
        "footer": {"text": "footer"},
    }

    message = await host.read(server.general.webhook_says(embeds=[embed]))

    assert " ".join(message.text.splitlines()) == "author title description name value alt footer"
    assert sorted(link.url[8] for link in message.links) == ["a", "b", "c", "d"]
    assert message.preview == ""


async def test_components_are_read_to_any_depth(server, host):
    button = {"type": 2, "id": 2, "style": 5, "label": "button", "url": "https://a.example"}
    menu = {"type": 3, "id": 3, "custom_id": "x", "min_values": 1, "max_values": 1}
    menu |= {"placeholder": "pick", "options": [{"label": "one", "value": "v", "description": "d"}]}
    inside = [
        {"type": 9, "id": 4, "components": [text_display("section")], "accessory": button},
        {"type": 1, "id": 5, "components": [menu]},
        {"type": 12, "id": 6, "items": [{"media": MEDIA, "description": "alt", "spoiler": False}]},
        {"type": 13, "id": 7, "file": MEDIA, "name": "file.zip", "size": 1, "spoiler": False},
    ]
    box = {"type": 17, "id": 8, "accent_color": None, "spoiler": False, "components": inside}

    message = await host.read(server.general.webhook_says(components=[box], flags=1 << 15))

    assert " ".join(message.text.splitlines()) == "section button pick one d alt file.zip"
    assert message.links == (Link(url="https://a.example", label="button"),)
    assert message.unread == ()


async def test_an_unknown_component_is_named_and_read_as_far_as_possible(server, host):
    future = {"type": 99, "components": [text_display("inside")]}

    message = await host.read(server.general.webhook_says(components=[future], off_spec=True))

    assert (message.text, message.unread) == ("inside", ("component 99",))


async def test_polls_attachments_and_stickers_are_read(server, host, clock):
    poll = {
        "question": {"text": "question"},
        "answers": [{"answer_id": 1, "poll_media": {"text": "answer"}}],
        "expiry": clock.now().isoformat(),
        "allow_multiselect": False,
        "layout_type": 1,
        "results": {"answer_counts": [], "is_finalized": False},
    }
    file = {**MEDIA, "size": 1, "filename": "a.png", "title": "title", "description": "alt"}
    sticker = {"id": "1", "name": "sticker", "format_type": 1}

    sent = server.member().say(poll=poll, attachments=[file], sticker_items=[sticker])

    text = (await host.read(sent)).text
    assert " ".join(text.splitlines()) == "question answer title a.png alt sticker"


async def test_a_forward_is_the_forwarders_text(server, host):
    original = server.general.webhook_says("body", embeds=[{"type": "rich", "title": "title"}])
    alice = server.member()

    message = await host.read(alice.forward(original))

    assert (message.text, message.author.id) == ("body\ntitle", alice.id)


@pytest.mark.parametrize("kind", ["article", "rich"])
async def test_a_preview_is_kept_apart_from_what_the_member_wrote(server, host, kind):
    sent = server.member().say("https://short.example")
    sent.update(embeds=[{**PREVIEW, "type": kind}])

    message = await host.read(sent, version=2)

    assert message.content == "https://short.example"
    assert message.preview == "Headline\nhttps://news.example/1"


async def test_a_preview_under_an_apps_message_is_a_preview_too(server, host):
    sent = server.member().use_app(PREVIEW["url"], embeds=[{**PREVIEW, "type": "rich"}])

    message = await host.read(sent)

    assert message.content == PREVIEW["url"]
    assert "Headline" in message.preview


async def test_an_edit_of_an_old_message_is_read_again(server, host, clock):
    sent = server.member().say("before")
    await host.read(sent)
    clock.skip(days=100)
    sent.edit("after")

    message = await host.read(sent, version=2)

    assert (message.text, message.edited) == ("after", True)


async def test_an_apps_late_response_is_read(server, host, clock):
    sent = server.member().use_app(flags=1 << 7)
    await host.read(sent)
    clock.skip(minutes=14)
    sent.update("at last", flags=0)

    assert (await host.read(sent, version=2)).text == "at last"


async def test_pinning_an_old_message_does_not_bring_it_back(server, host, clock):
    alice = server.member()
    plain, previewed, edited = alice.say("a"), alice.say("b", embeds=[PREVIEW]), alice.say("c")
    edited.edit("d")
    await host.read(edited, version=2)
    clock.skip(hours=1)
    host.events.clear()

    for message in (plain, previewed, edited):
        message.update(pinned=True)
    last = await host.read(alice.say("last"))

    assert host.events == [last]


async def test_notices_and_the_bots_own_messages_are_skipped(server, host):
    alice = server.member()
    for notice in (4, 6, 7, 18, 24, 46):
        alice.say("notice", type=notice)
    server.bot.say("the bot's own")

    last = await host.read(alice.say("last"))

    assert host.events == [last]


async def test_a_forum_posts_title_is_read_with_its_first_message_only(server, host):
    alice = server.member()
    first = alice.open_post(server.forum("help"), "title", "body")
    answer = alice.say("answer", first.channel)

    assert (await host.read(first)).text == "title\nbody"
    assert (await host.read(answer)).text == "answer"


async def test_a_new_title_is_an_edit_by_whoever_wrote_it(server, host):
    first = server.member().open_post(server.forum("help"), "title", "body")
    moderator = server.moderator()
    moderator.rename(first.channel, "new title")

    [_, message] = await host.standin.until(lambda: host.events[1:] and host.events)

    assert (message.text, message.edited, message.author.id) == ("new title", True, moderator.id)


@pytest.mark.parametrize("announced", [True, False])
async def test_a_thread_is_scoped_by_itself_its_channel_and_its_category(server, host, announced):
    category = server.category("games")
    channel = server.channel("chess", category)
    thread = channel.thread("openings", announced=announced)

    room = (await host.read(server.member().say("e4", thread))).room

    assert (room.id, room.scopes) == (thread.id, (thread.id, channel.id, category.id))


async def test_a_join_is_reported(discord, server, host):
    newcomer = server.join()

    [joined] = await discord.until(lambda: host.events)

    assert isinstance(joined, Joined)
    assert (joined.member.id, joined.community.id) == (newcomer.id, server.community)
    assert joined.at == newcomer.joined_at


async def test_a_malformed_message_is_logged_without_its_text_and_stops_nothing(
    server, host, caplog
):
    caplog.set_level("DEBUG")
    alice = server.member()
    broken = alice.say("private words", poll={"question": "private words"}, off_spec=True)

    await host.read(alice.say("next"))

    assert f"{broken.id} in {server.community} was not judged" in caplog.text
    assert "private words" not in caplog.text
