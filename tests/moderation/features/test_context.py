"""What a plugin can do through its context."""

import asyncio

import pytest
from aiohttp import web

from modbot import (
    Card,
    CaseOpened,
    Member,
    Mention,
    Message,
    Settings,
    Unavailable,
    action,
    detector,
    feature,
    listen,
    on,
)
from modbot.moderation.features.posts import MOST_WAITING
from modbot.testing import ChatRoom
from modbot.testing.adapter import MemoryAdapter
from tests.harness.platforms import BAD, LIBRARIES, always
from tests.harness.ports import free_port


@on(Message)
async def echo(message, context):
    await context.post(message.room, message.text)


@on(Message)
async def hush(message, context):
    # By id alone, so that it is the bot which must find out who is a moderator.
    target = message if message.text == "me" else Member(id=message.text)
    await context.sanction(target, "mute", "10m", reason="Quiet hours.")


async def test_a_post_on_telegram_pings_only_on_request(install, scene):
    @on(Message)
    async def call(message, context):
        quiet, loud = Mention("11", "Quiet"), Mention("12", "Loud", pings=True)
        await context.post(message.room, Card(lines=((message.text, quiet, loud),)))

    install("feature", "call", call)
    await scene.start("extends: none")
    await scene.say(scene.ann, "hi @bobby, me@example.org ")
    [sent] = scene.telegram.called("sendMessage")
    assert sent["text"].startswith("hi @\u200bbobby, me@example.org")
    assert [entity["url"] for entity in sent["entities"]] == ["tg://user?id=12"]


async def test_a_post_on_discord_is_plain_text(install, server, on_discord):
    install("feature", "echo", echo)
    bot = await on_discord()
    said = server.member().say("**hello** @everyone")
    await bot.settled()
    [post] = said.channel.posts
    assert post.text.replace("\u200b", "") == r"\*\*hello\*\* @everyone"
    assert "@everyone" not in post.text


async def test_posts_wait_for_a_deletion_and_a_flood_is_refused(monkeypatch, caplog):
    @on(Message)
    async def flood(message, context):
        while True:
            await context.post(message.room, "more")

    async def limited(*_):
        raise Unavailable("slow down", retry_after=60)

    async with ChatRoom(LIBRARIES + always("delete"), plugins=[flood]) as room:
        with monkeypatch.context() as patch:
            patch.setattr(MemoryAdapter, "delete", limited)
            bad = await room.say(BAD)
            await room.say("hello", author="bob")
            assert room.cards() == []
        await room.skip(minutes=2)
        assert room.is_deleted(bad)
        assert len(room.cards()) == MOST_WAITING
    assert "of its posts are waiting already" in caplog.text


async def test_a_sanction_is_explained_and_can_be_appealed():
    async with ChatRoom(plugins=[hush], review_room="mods") as room:
        await room.say("me")
        assert room.muted_until("ann")
        assert ("Quiet hours.",) in room.cards("ann")[0].lines
        await room.command("/appeal 1 it was noon", room=None)
        await room.command("/appeals accept 1", by=room.moderator(), room="mods")
        assert not room.muted_until("ann")
        assert [(x.rule, x.status) for x in await room.cases()] == [("hush", "overturned")]


async def test_a_sanction_spares_moderators_and_stops_in_shadow_mode():
    async with ChatRoom(plugins=[hush]) as room:
        await room.say("me", author=room.moderator("mod"))
        await room.say("mod")
        assert await room.cases() == []
        await room.restart("mode: shadow")
        await room.say("me")
        assert [case.status for case in await room.cases()] == ["shadow"]
        assert not room.muted_until("ann")


async def test_a_plugin_that_answers_each_case_with_another_is_stopped(caplog):
    @on(CaseOpened)
    async def again(event, context):
        await context.sanction(Member(id=event.case.member), "mute", "1m", reason="Again.")

    async with ChatRoom(LIBRARIES, plugins=[again]) as room:
        await room.say(BAD)
        assert len(await room.cases()) == 6
    assert "5 cases a minute" in caplog.text


async def test_an_action_reads_the_record_and_tells_but_a_detector_cannot_act(caplog):
    @action()
    async def count(case, context):
        await context.tell(case.member, f"{(await context.record(case.member)).strikes} strike")

    @detector()
    async def talker(message, context):
        await context.post(message.room, "hello")

    config = f"{LIBRARIES}{always('count')}detectors: {{talker: on}}"
    async with ChatRoom(config, plugins=[count, talker]) as room:
        await room.say(BAD)
        assert [card.lines for card in room.cards("ann")] == [(("1 strike",),)]
        assert room.cards() == []
    assert "A detector only judges" in caplog.text


async def test_http_calls_go_out_and_the_operator_can_be_told(caplog):
    async def down(request):
        return web.Response(status=503)

    app, port = web.Application(), free_port()
    app.router.add_get("/", down)

    @on(Message)
    async def ask(message, context):
        reply = await context.http.get(f"http://127.0.0.1:{port}/")
        context.alert(f"The list answers {reply.status_code}.")

    async with listen(app, "127.0.0.1", port, name="list"), ChatRoom(plugins=[ask]) as room:
        await room.say("one")
        await room.say("two")
    assert caplog.text.count("ask: The list answers 503.") == 1


class Grouped(Settings):
    group: str = "alone"


async def nothing(data, context): ...


async def test_communities_share_a_storage_that_forget_covers(
    install, telegram, group, on_telegram, modbot
):
    seen = []

    @on(Message)
    async def visit(message, context):
        shared, member = context.shared_storage(context.settings.group), message.author.id
        seen.append(await shared.keys(member=member))
        await shared.set(context.community.id, True, member=member)
        await context.later("1d", nothing, member=member)

    install("feature", "visits", feature("visits", [visit], settings=Grouped))
    friend, stranger, ann = telegram.group(), telegram.group(), group.member()
    bot = await on_telegram(
        "features: {visits: {group: ours}}\n"
        f"communities: {{'{stranger.community}': {{features: {{visits: {{group: theirs}}}}}}}}"
    )
    for each in (group, friend, stranger):
        if each is not group:
            each.join(ann)
        each.say(ann, f"hello {'there ' * len(seen)}")
        await bot.settled()
    await asyncio.to_thread(modbot, "forget", ann.id)
    assert await bot.store.read(lambda tx: tx.plugin_calls.earliest()) == {}
    group.say(ann, "good morning")
    await bot.settled()
    assert seen == [[], [group.community], [], []]


@pytest.mark.parametrize(("switch", "posts"), [("off", 0), ("on", 1)])
async def test_a_community_switches_a_feature(switch, posts, install, group, on_telegram, telegram):
    install("feature", "echo", echo)
    layer = f"{{'{group.community}': {{features: {{echo: {switch}}}}}}}"
    bot = await on_telegram(f"features: {{echo: {'off' if posts else 'on'}}}\ncommunities: {layer}")
    group.say(group.member(), "hello")
    await bot.settled()
    assert len(telegram.called("sendMessage")) == posts


async def test_privacy_names_features_or_gives_their_own_words():
    own = feature("own", [hush], privacy=lambda settings, language: f"Ids leave ({language}).")
    async with ChatRoom(plugins=[echo, own]) as room:
        [card] = await room.command("/privacy")
    assert ("Ids leave (en).",) in card.lines
    assert "data of their own: echo." in "".join(str(x) for line in card.lines for x in line)


async def test_an_exempt_role_protects_a_member_who_is_named_by_id_alone(
    install, server, on_discord
):
    install("feature", "hush", hush)
    bot = await on_discord("extends: none\nexempt: {roles: [Veterans]}")
    veteran, bob = server.member("veteran", server.role("Veterans")), server.member("bob")
    for target in (veteran, bob):
        server.member().say(target.id)
    assert [case.member for case in await bot.settled()] == [bob.id]
