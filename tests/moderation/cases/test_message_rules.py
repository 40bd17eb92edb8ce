"""Rules on the message itself, in the whole bot on both platforms."""

from datetime import timedelta, timezone

import pytest

from modbot.values.chat import CONTENT_KINDS
from tests.harness.platforms import BAD
from tests.standins.telegram.chats import PHOTO

LINK = "see https://news.example.org/a"
SAY = "Links are for members who have been here a while."
NEWCOMERS = f"""
rules:
  - {{name: no-links, when: {{has: link, posts: under 5}}, do: [delete, warn], say: {SAY}}}
"""
FILE = {"file_id": "f", "file_unique_id": "u"}
SIZED = FILE | {"width": 1, "height": 1}
STICKER = SIZED | {"type": "regular", "is_animated": False, "is_video": False}
DISCORD_STICKER = {"id": "1", "name": "wave", "format_type": 1}
PROGRAM = FILE | {"file_unique_id": "p", "file_name": "Setup.EXE"}


def rule(when, do="delete", rest=""):
    return f"rules: [{{name: house, when: {{{when}}}, do: [{do}], {rest}}}]\n"


class OnTelegram:
    def __init__(self, telegram, start):
        self.start, self.group = start, telegram.group(forum=True)
        self.ann, self.media = self.group.member(), self.group.topic("media")
        self.community, self.media_id = self.group.community, self.media

    def say(self, text, room=None):
        return self.group.say(self.ann, text, topic=room)

    def sticker(self):
        return self.group.say(self.ann, sticker=STICKER)

    def edit(self, message, text):
        self.group.edit(message, text)

    def is_deleted(self, message):
        return self.group.is_deleted(message)

    def notices(self):
        return [post["text"] for post in self.group.posts]


class OnDiscord:
    def __init__(self, server, start):
        self.start, self.server = start, server
        self.ann, self.media = server.member(), server.channel("media")
        self.community, self.media_id = server.community, self.media.id

    def say(self, text, room=None):
        return self.ann.say(text, room)

    def sticker(self):
        return self.ann.say(sticker_items=[DISCORD_STICKER])

    def edit(self, message, text):
        message.edit(text)

    def is_deleted(self, message):
        return message.deleted

    def notices(self):
        return [post.text for post in self.server.general.posts]


@pytest.fixture(params=["telegram", "discord"])
def chat(request, telegram, on_telegram, server, on_discord):
    if request.param == "telegram":
        return OnTelegram(telegram, on_telegram)
    return OnDiscord(server, on_discord)


async def test_no_links_from_newcomers(chat, clock):
    bot = await chat.start(NEWCOMERS)
    early = chat.say(LINK)
    for number in range(5):
        chat.say(f"I have read chapter {number} of setup.py")
        await bot.settled()
        clock.skip(minutes=10)
    late = chat.say(LINK)

    [case] = await bot.settled()
    assert (chat.is_deleted(early), chat.is_deleted(late), case.rule) == (True, False, "no-links")
    assert SAY in chat.notices()[0]


async def test_only_these_domains(chat):
    bot = await chat.start(rule("has: link") + "links: {allow: [example.org]}")
    sent = [chat.say(x) for x in (LINK, f"{LINK} or example.com/b", "example.org.example.com")]
    await bot.settled()
    assert [chat.is_deleted(x) for x in sent] == [False, True, True]


async def test_links_only_in_media(chat):
    bot = await chat.start(
        f"""
        rules: [{{name: no-links, when: {{has: link}}, do: [delete]}}]
        communities:
          "{chat.community}":
            rooms:
              "{chat.media_id}":
                rules: [{{name: no-links, when: {{has: link}}, do: []}}]
        """
    )
    sent = [chat.say(LINK), chat.say(LINK, chat.media), chat.say("https://bad.example", chat.media)]
    await bot.settled()
    assert [chat.is_deleted(x) for x in sent] == [True, False, True]


async def test_no_stickers_at_night(chat, clock):
    hour = clock.now().astimezone(timezone(timedelta(hours=9))).hour
    clock.skip(hours=(23 - hour) % 24)
    bot = await chat.start("timezone: Asia/Tokyo\n" + rule('has: sticker, hours: "23:00-07:00"'))
    sent = [chat.sticker(), chat.say("good night")]
    await bot.settled()
    clock.skip(hours=8)
    sent.append(chat.sticker())
    await bot.settled()
    assert [chat.is_deleted(x) for x in sent] == [True, False, False]


async def test_a_link_that_is_edited_in_goes_and_the_warning_says_why(chat):
    bot = await chat.start(rule("has: link", "delete, warn") + "language: ru")
    sent = chat.say("hello")
    await bot.settled()
    chat.edit(sent, LINK)
    await bot.settled()
    assert chat.is_deleted(sent)
    assert "Причина: в сообщении есть ссылка." in chat.notices()[0]


async def test_shadow_mode_only_records(chat):
    bot = await chat.start(rule("has: sticker", rest="mode: shadow"))
    sent = chat.sticker()
    [case] = await bot.settled()
    assert (case.status, chat.is_deleted(sent)) == ("shadow", False)


async def test_a_rule_on_the_message_does_not_spare_a_listed_word_its_strike(chat):
    bot = await chat.start(rule("has: link"))
    chat.say(f"{BAD} {LINK}")
    [case] = await bot.settled()
    assert (case.rule, case.strikes) == ("blocklist", 1)


async def test_an_accepted_appeal_undoes_the_case_and_clears_no_text(scene):
    await scene.start(rule("has: link", "delete, mute 1h", "strikes: 1, say: No links here."))
    await scene.privately(scene.ann, "/start")
    await scene.say(scene.ann, LINK)
    assert "No links here." in scene.telegram.inboxes[scene.ann][-1]["text"]

    await scene.overturn(scene.ann, 1)

    case = await scene.case(1)
    assert (case.status, case.feedback) == ("overturned", None)
    assert not scene.group.denied(scene.ann)
    assert await scene.say(scene.ann, LINK)


@pytest.mark.parametrize(
    ("do", "rest"), [("escalate", ""), ("delete, escalate", "provisional: on")]
)
async def test_a_message_without_text_is_explained_and_can_be_confirmed(scene, do, rest):
    await scene.start(rule("has: sticker", do, f"say: Words only., {rest}"))
    sent = scene.group.say(scene.ann, sticker=STICKER)
    await scene.bot.settled()
    assert "Why: it has a sticker." in scene.review.posts[0]["text"]

    await scene.decide("/queue confirm 1")

    case = await scene.case(1)
    assert (case.status, case.rule, case.label, case.strikes) == ("confirmed", "house", "Rule", 1)
    assert scene.group.is_deleted(sent)
    assert "Words only." in scene.group.posts[-1]["text"]


async def test_confirming_a_doubt_gives_its_strike_though_a_rule_has_deleted_the_message(scene):
    await scene.start(
        "rules:\n"
        "  - {name: house, when: {has: link}, do: [delete]}\n"
        "  - {name: ask, when: {library: banned}, do: [escalate]}\n"
    )
    assert await scene.say(scene.ann, f"{BAD} {LINK}")
    await scene.decide("/queue confirm 1")
    assert ((await scene.case(1)).rule, (await scene.case(1)).strikes) == ("ask", 1)


async def test_an_album_earns_one_strike(scene):
    await scene.start(rule("has: image", "delete, warn", "strikes: 1"))
    for _ in range(3):
        scene.group.say(scene.ann, photo=PHOTO, media_group_id="7")
        cases = await scene.bot.settled()
    assert ([case.strikes for case in cases], len(scene.group.deleted)) == ([1], 3)


@pytest.mark.parametrize("how", ["album", "edit"])
async def test_another_file_with_the_same_text_meets_its_own_rule(scene, how):
    await scene.start(
        "rules:\n"
        "  - {name: noted, when: {has: image}, do: [log]}\n"
        "  - {name: no-video, when: {has: video}, do: [delete]}\n"
    )
    video = SIZED | {"duration": 1}
    first = scene.group.say(scene.ann, photo=PHOTO, media_group_id="7")
    await scene.bot.settled()
    if how == "album":
        scene.group.say(scene.ann, video=video, media_group_id="7")
    else:
        del first["photo"]
        scene.group.edit(first, video=video)
    [case] = await scene.bot.settled()
    assert (case.rule, scene.group.is_deleted(first)) == ("no-video", True)


def a_rule_for_each(kinds):
    rules = [f"{{name: {kind}, when: {{has: {kind}}}, do: [log]}}" for kind in kinds]
    rules.append("{name: exe, when: {file_type: exe}, do: [log]}")
    return f"extends: none\nrules: [{', '.join(rules)}]"


def rules_met(cases):
    return {case.message: " ".join(x.rule for x in case.evidence.findings) for case in cases}


async def test_telegram_reports_every_kind(telegram, group, on_telegram):
    bot = await on_telegram(a_rule_for_each(CONTENT_KINDS))
    ann, shop, place = group.member(), telegram.channel("Shop"), {"latitude": 1.0, "longitude": 2.0}
    flags = "is_closed is_anonymous allows_multiple_answers allows_revoting members_only"
    poll = {"id": "1", "question": "?", "type": "regular", "total_voter_count": 0, "options": []}
    timed = {"duration": 1}
    messages = {
        "link": {"text": "https://tenor.com/view/cat-1"},
        "link invite": {"text": "t.me/+abcdef"},
        "image": {"photo": PHOTO},
        "video": {"video_note": FILE | timed | {"length": 1}},
        "gif": {"animation": SIZED | timed, "document": FILE},
        "sticker": {"sticker": STICKER},
        "voice": {"voice": FILE | timed},
        "audio": {"audio": FILE | timed},
        "file": {"document": FILE | {"file_name": "example.com"}},
        "file exe": {"document": PROGRAM},
        "poll": {"poll": poll | dict.fromkeys(flags.split(), False)},
        "forward": {
            "text": "a",
            "forward_origin": {"type": "user", "date": 1, "sender_user": ann.json},
        },
        "story": {"story": {"chat": shop.json, "id": 1}},
        "contact": {"contact": {"phone_number": "1", "first_name": "A"}},
        "location": {"location": place},
        "buttons": {
            "text": "b",
            "reply_markup": {"inline_keyboard": [[{"text": "c", "callback_data": "d"}]]},
        },
        "inline_bot": {"text": "e", "via_bot": {"id": 5, "is_bot": True, "first_name": "Pic"}},
    }
    sent = {kind: group.say(ann, **fields) for kind, fields in messages.items()}
    sent["channel_sender"] = group.say(shop, "hello")
    group.say(group, "from an anonymous administrator")

    assert rules_met(await bot.settled()) == {str(x["message_id"]): k for k, x in sent.items()}
    assert set(" ".join(sent).split()) >= set(CONTENT_KINDS)


async def test_discord_reports_every_kind_that_it_has(server, on_discord, clock):
    bot = await on_discord(a_rule_for_each(CONTENT_KINDS))
    ann = server.member()

    def upload(name, media_type, **more):
        file = {"id": "1", "url": "https://cdn.discordapp.com/a", "proxy_url": "https://p.example"}
        file |= {"size": 1, "filename": name, "content_type": media_type, **more}
        return ann.say(attachments=[file])

    poll = {"question": {"text": "?"}, "answers": [], "expiry": clock.now().isoformat()}
    poll |= {"allow_multiselect": False, "layout_type": 1}
    poll |= {"results": {"answer_counts": [], "is_finalized": False}}
    button = {"type": 2, "id": 2, "style": 1, "label": "Go", "custom_id": "go"}
    row = {"type": 1, "id": 1, "components": [button]}
    sent = [
        ("link", ann.say("[here](https://example.com)")),
        ("link", ann.say("https://tenor.com.example.com/view/cat-1")),
        ("link invite", ann.say("discord.gg/abc")),
        ("gif", ann.say("https://tenor.com/view/cat-gif-1")),
        ("gif", ann.say("look https://media2.giphy.com/media/a1/giphy.gif?cid=1")),
        ("link gif", ann.say("https://giphy.com/gifs/cat-1 example.com")),
        ("gif", upload("a.gif", "image/gif")),
        ("image", upload("a.svg", "image/svg+xml")),
        ("video", upload("a.mov", "video/quicktime")),
        ("voice", upload("a.ogg", "audio/ogg", waveform="AA==")),
        ("audio", upload("a.mp3", "audio/mpeg")),
        ("file exe", upload("a.Exe", "application/x-msdos-program")),
        ("sticker", ann.say(sticker_items=[DISCORD_STICKER | {"name": "a.exe"}])),
        ("poll", ann.say(poll=poll)),
        ("forward", ann.forward(ann.say("hello"))),
        ("inline_bot", ann.use_app("hi")),
        ("buttons inline_bot", ann.use_app("press", components=[row])),
    ]
    assert rules_met(await bot.settled()) == {message.id: kinds for kinds, message in sent}
