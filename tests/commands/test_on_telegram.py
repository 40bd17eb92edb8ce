"""Appeals, review and moderators' commands on Telegram, through the whole bot."""

from datetime import timedelta

import pytest

from modbot import FOREVER
from tests.harness.platforms import BAD, always
from tests.standins.telegram.commands import buttons

ASK = "rules: [{name: ask, when: {label: Custom}, do: [escalate]}]\n"
ORDINARY = "my cousin sells lovely garden furniture every weekend"


class Chat:
    """The bot in a group with a moderator and a member. Each step waits for all its effects."""

    def __init__(self, telegram, group, on_telegram):
        self._telegram, self._group, self._start = telegram, group, on_telegram
        self.ann, self.mod = group.member("Ann"), group.member("Mod")
        group.promote(self.mod)
        self.review = telegram.group("Moderators", bot="member")
        self.review.join(self.mod)

    async def start(self, policy="", *, reviewed=True):
        if reviewed:
            room = f"{{review_room: {self.review.id}}}"
            policy += f'communities: {{"{self._group.community}": {room}}}\n'
        self.bot = await self._start(policy)

    async def cases(self):
        return await self.bot.settled()

    async def say(self, sender, text, **fields):
        message = self._group.say(sender, text, **fields)
        await self.cases()
        return message

    async def command(self, sender, *words, where=None, **fields):
        """Return the text of the bot's replies in the group."""
        where = where or self._group
        message = where.command(sender, *words, **fields)
        await self.cases()
        return "\n".join(reply["text"] for reply in where.replies(message))

    async def write(self, user, text):
        """Return the bot's last private message."""
        self._telegram.say_privately(user, text)
        await self.cases()
        return self._telegram.inboxes[user][-1]

    async def press(self, user, card, label):
        """Return what pops up, or where nothing does, the bot's last private message."""
        press = self._telegram.press(user, card, label)
        await self.cases()
        popup = press and await self._telegram.answer_to(press)
        return popup or self._telegram.inboxes[user][-1]["text"]

    def told(self, user):
        return "\n".join(message["text"] for message in self._telegram.inboxes[user])

    def card(self, label):
        """Return the latest card in the review room that has this button."""
        return [post for post in self.review.posts if label in buttons(post)][-1]


@pytest.fixture
def chat(telegram, group, on_telegram):
    return Chat(telegram, group, on_telegram)


# Appeals


@pytest.mark.parametrize("actions", ["delete, warn", "delete, warn, {mute: 1h}"])
async def test_a_member_appeals_from_the_warning_and_gets_everything_back(group, chat, actions):
    await chat.start(always(actions))
    await chat.say(chat.ann, BAD)
    assert bool(group.muted_until(chat.ann)) == ("mute" in actions)

    assert "Why is case 1" in await chat.press(chat.ann, group.posts[0], "Appeal")
    assert "with the moderators" in (await chat.write(chat.ann, "I was quoting"))["text"]
    card = chat.card("Accept appeal")
    assert BAD in card["text"]
    assert "I was quoting" in card["text"]
    assert "accepted" in await chat.press(chat.mod, card, "Accept appeal")

    assert ("appeal accepted" in card["text"], buttons(card)) == (True, {})
    assert group.denied(chat.ann) == set()
    assert BAD in chat.told(chat.ann).partition("was accepted")[2]
    assert not group.is_deleted(await chat.say(chat.ann, BAD))


async def test_a_banned_member_who_never_wrote_to_the_bot_can_appeal(telegram, group, chat):
    await chat.start(always("delete, ban"))
    await chat.say(chat.ann, BAD)
    assert (group.banned_until(chat.ann), telegram.inboxes) == (FOREVER, {})

    await chat.press(chat.ann, await chat.write(chat.ann, "/start"), "Appeal")
    await chat.write(chat.ann, "my account was stolen")
    await chat.press(chat.mod, chat.card("Accept appeal"), "Accept appeal")

    assert group.banned_until(chat.ann) is None
    assert "was accepted" in chat.told(chat.ann)


async def test_with_several_cases_the_member_picks_and_hears_why_not(chat):
    await chat.start()
    for text in (BAD, f"{BAD} today"):
        await chat.say(chat.ann, text)

    await chat.press(chat.ann, await chat.write(chat.ann, "/appeal a joke"), "Case 2")
    await chat.command(chat.mod, "/appeals reject 2 not funny", where=chat.review)

    first, second = await chat.cases()
    assert (first.appeal, second.appeal.reason) == (None, "a joke")
    assert "not funny" in chat.told(chat.ann)
    assert "was rejected" in (await chat.write(chat.ann, "/appeal 2 please"))["text"]


# Review


async def test_reports_of_one_message_are_one_card_whose_confirm_deletes_it(group, chat):
    await chat.start()
    advert = await chat.say(chat.ann, ORDINARY)
    for name in ("Bob", "Cy"):
        await chat.command(group.member(name), "/report", reply_to=advert)
    (card,) = chat.review.posts
    assert "Reports: 2" in card["text"]

    await chat.press(chat.mod, card, "Remove and warn")

    assert group.is_deleted(advert)
    assert ("confirmed" in card["text"], buttons(card)) == (True, {})


async def test_a_bare_report_in_a_topic_asks_for_a_reply(telegram, chat):
    forum = telegram.group(forum=True)
    await chat.start()

    answer = await chat.command(forum.member(), "/report", where=forum, topic=forum.topic("Seeds"))

    assert "as a reply" in answer
    assert await chat.cases() == []


async def test_buttons_outlive_a_restart_and_two_presses_decide_once(telegram, group, chat):
    await chat.start(ASK)
    await chat.say(chat.ann, BAD)
    await chat.bot.stop()
    await chat.start(ASK)

    card = chat.card("Remove and warn")
    presses = [telegram.press(x, card, "Remove and warn") for x in (chat.mod, group.owner)]
    await chat.cases()

    assert sorted(press.answer for press in presses) == [
        "Case 1 has been decided already.",
        "Case 1 is confirmed.",
    ]
    assert (len(group.deleted), len(group.posts)) == (1, 1)


async def test_confirm_deletes_also_where_the_rule_that_asked_gave_a_strike(group, chat):
    await chat.start(always("escalate"))
    advert = await chat.say(chat.ann, BAD)

    await chat.press(chat.mod, chat.card("Remove and warn"), "Remove and warn")

    assert group.is_deleted(advert)


async def test_with_no_review_room_a_moderator_works_the_queue_in_private(telegram, group, chat):
    await chat.start(ASK, reviewed=False)
    await chat.say(chat.ann, BAD)

    assert "in private" in await chat.command(chat.mod, "/queue")
    await chat.press(chat.mod, group.posts[-1], "Open the private chat")
    await chat.command(chat.mod, "/queue")
    inbox = telegram.inboxes[chat.mod]
    assert BAD in await chat.press(chat.mod, inbox[-1], "Case 1")
    await chat.press(chat.mod, inbox[-1], "It's fine")

    assert [case.status for case in await chat.cases()] == ["dismissed"]
    assert BAD not in str([post["text"] for post in group.posts])


async def test_a_list_in_the_review_room_opens_a_case_in_private(chat):
    await chat.start(ASK)
    await chat.say(chat.ann, BAD)

    assert "Open cases: 1" in await chat.command(chat.mod, "/queue", where=chat.review)
    assert "needs review" in await chat.press(chat.mod, chat.card("Case 1"), "Case 1")


# Setting up


async def test_setup_binds_a_moderators_group_and_names_missing_rights(telegram, group, chat):
    group.promote(telegram.bot, ban=False)
    await chat.start(ASK, reviewed=False)
    await chat.say(chat.ann, "hello")

    answer = await chat.command(chat.mod, "/setup@modbot", where=chat.review)
    await chat.say(chat.ann, BAD)

    assert "review room of Gardening" in answer
    assert "Ban users" in answer
    assert BAD in chat.card("Remove and warn")["text"]


async def test_setup_lets_a_moderator_of_two_groups_pick(telegram, chat):
    chess = telegram.group("Chess")
    chess.promote(chat.mod)
    chess.promote(telegram.bot, ban=False)
    await chat.start(reviewed=False)
    chess.say(chat.mod, "hello")
    await chat.say(chat.mod, "hello")
    await chat.command(chat.mod, "/setup", where=chat.review)

    answer = await chat.press(chat.mod, chat.card("Chess"), "Chess")

    assert "review room of Chess" in answer
    assert "Ban users" in answer + str(chat.review.posts)


async def test_setup_refuses_strangers_and_rooms_that_members_read(group, chat):
    await chat.start(ASK, reviewed=False)
    line, review = f"/setup {group.id}", chat.review

    assert "moderators can" in await chat.command(review.owner, line, where=review)
    assert "Ordinary members can read" in await chat.command(chat.mod, "/setup")
    review.join(chat.ann)
    assert "Ordinary members can read" in await chat.command(chat.mod, line, where=review)

    await chat.say(chat.ann, BAD)
    assert BAD not in str(review.posts + group.posts)


# Moderators' commands


async def test_manual_sanctions_are_cases_with_a_name_and_a_reason(group, chat):
    await chat.start()
    await chat.say(chat.ann, "hello")

    await chat.command(chat.mod, "/mute @ann 2h calm down")
    (case,) = await chat.cases()
    length = group.muted_until(chat.ann) - case.created_at
    assert abs(length - timedelta(hours=2)) <= timedelta(seconds=1)
    await chat.command(chat.mod, "/unmute", chat.ann)
    assert group.denied(chat.ann) == set()
    await chat.command(chat.mod, "/ban", chat.ann.id, where=chat.review)
    assert group.banned_until(chat.ann) == FOREVER
    await chat.command(chat.mod, "/unban", chat.ann.id)

    assert group.banned_until(chat.ann) is None
    assert (case.made_by.name, case.made_by.text) == ("Mod", "calm down")
    assert "calm down" in await chat.command(chat.mod, "/history", chat.ann, where=chat.review)


async def test_a_ban_teaches_nothing_about_the_text_and_a_flag_does(group, chat):
    await chat.start()
    await chat.command(chat.mod, "/ban", reply_to=await chat.say(chat.ann, ORDINARY))
    assert group.banned_until(chat.ann) == FOREVER

    copy = await chat.say(group.member("Bob"), ORDINARY)
    assert not group.is_deleted(copy)
    await chat.command(chat.mod, "/flag", reply_to=copy)

    assert group.is_deleted(copy)
    assert group.is_deleted(await chat.say(group.member("Cy"), ORDINARY))


async def test_an_unknown_username_never_falls_on_the_member_replied_to(group, chat):
    await chat.start()
    complaint = await chat.say(chat.ann, "somebody keeps sending me adverts in private")

    answer = await chat.command(chat.mod, "/ban @stranger", reply_to=complaint)

    assert group.banned_until(chat.ann) is None
    assert "I do not know" in answer


# Trust


async def test_nobody_but_a_moderator_decides_or_reads_a_case(telegram, group, chat):
    other = telegram.group("Other")
    await chat.start(ASK)
    await chat.say(chat.ann, BAD)
    await chat.command(other.owner, "/privacy", where=other)
    group.demote(chat.mod)
    card = chat.card("It's fine")

    presses = [
        telegram.forge_press(user, under, data)
        for user, under in ((chat.ann, card), (chat.mod, card), (other.owner, other.posts[0]))
        for data in ("queue dismiss 1", "case 1")
    ]

    assert [case.status for case in await chat.cases()] == ["open"]
    assert {x.answer for x in presses} == {"There is no case 1 in a community that you moderate."}


async def test_a_disguised_link_cannot_make_a_moderator_decide(chat):
    await chat.start()
    await chat.say(chat.ann, BAD)
    await chat.write(chat.ann, "/appeal please")

    for payload in ("appeals_accept_1", "pardon_1"):
        await chat.write(chat.mod, f"/start {payload}")

    assert [(x.status, x.appeal.status) for x in await chat.cases()] == [("actioned", "open")]


async def test_a_command_needs_a_known_caller_the_right_and_the_rank(group, chat):
    deleter = group.member("Del")
    group.promote(deleter, ban=False)
    await chat.start()

    assert "moderators can" in await chat.command(chat.ann, "/warn", deleter)
    assert "who you are" in await chat.command(group, "/ban", chat.ann)
    assert "no right" in await chat.command(deleter, "/ban", chat.ann)
    assert "rank" in await chat.command(chat.mod, "/warn", group.owner)
    assert await chat.cases() == []


async def test_a_commands_text_is_moderated_and_a_record_stays_private(group, chat):
    await chat.start()
    await chat.command(chat.ann, f"/privacy {BAD}")
    assert len(group.deleted) == 1

    assert await chat.command(chat.ann, "/strikes") == "I answer that in private."
    record = await chat.press(chat.ann, group.posts[-1], "Open the private chat")

    assert "Strikes in Gardening: 1" in record


async def test_the_operator_hears_of_a_new_group_and_the_menus_are_set(telegram, chat):
    await chat.start(f'operator_room: "{chat.review.community}"\n')

    telegram.group("Chess", bot=None).promote(telegram.bot)

    await telegram.until(lambda: "Chess" in str(chat.review.posts) and len(telegram.menus) == 9)
    assert [*telegram.menus["all_private_chats", "ru"]] == [
        "help",
        "appeal",
        "strikes",
        "privacy",
        "verify",
    ]


async def test_an_appeals_card_says_that_the_removed_message_had_a_photo(telegram, chat):
    await chat.start()
    photo = await chat.say(chat.ann, None, photo=telegram.photo(b"x"))
    await chat.command(chat.mod, "/flag", reply_to=photo)

    await chat.write(chat.ann, "/appeal 1 it is my cat")

    assert "Attached: image" in chat.review.posts[-1]["text"]


async def test_an_albums_case_names_each_of_its_files(telegram, chat):
    await chat.start()
    for n, name in enumerate(["a.pdf", "b.apk"]):
        file = {"file_id": name, "file_unique_id": name, "file_name": name}
        caption = {} if n else {"caption": BAD}
        await chat.say(chat.ann, None, document=file, media_group_id="7", **caption)

    [case] = await chat.cases()
    files = [(file.kind, file.name) for file in case.evidence.attachments]
    assert files == [("file", "a.pdf"), ("file", "b.apk")]
