"""A plugin's commands and `/help`, from a file, on Discord and Telegram."""

from pathlib import Path

import pytest

from tests.standins.telegram.commands import buttons

PLUGIN = '''
from datetime import timedelta
from typing import Literal

from modbot import Button, Card, Member, command


@command(translations={"ru": "Показать девиз"})
async def motto(call, context):
    """Show the motto."""
    return "Be kind, @everyone and @ann_smith: a@b.example, https://a.example/@ann_smith"


@command(right="ban")
async def give_out(
    call,
    context,
    member: Member,
    length: timedelta | None = None,
    count: int = 1,
    side: Literal["a", "b"] = "a",
    note: str = "",
):
    """Give something out."""
    return f"{member.id};{length};{count};{side};{note};{call.community.id}"


@command()
async def menu(call, context, member: int):
    """Offer buttons."""
    give = Button(label="Give", command=f"give_out {member} 2h")
    return Card(title="Menu", buttons=(give, Button(label="Again", command=f"menu {member + 1}")))
'''
ON = "plugins: [own.py]\n"


@pytest.fixture(autouse=True)
def _plugin(tmp_path):
    Path(tmp_path, "own.py").write_text(PLUGIN, encoding="utf-8")


def many(count):
    function = '@command()\nasync def c{0}(call, context):\n    "{1}"\n    return "ran {0}"\n'
    return "from modbot import command\n" + "".join(
        function.format(number, "*_ " * 33) for number in range(count)
    )


async def test_parameters_are_typed_options_on_discord(discord, server, on_discord):
    await on_discord(ON)
    bob = server.member("bob")
    answer = await server.owner.command("give_out", member=bob, count=3, note="5 apples")
    assert answer.text == f"{bob.id};None;3;a;5 apples;{server.community}"
    options = discord.commands[1, "give_out"]["options"]
    assert [(x["name"], x["type"], x["required"]) for x in options] == [
        ("member", 6, True),
        ("length", 3, False),
        ("count", 4, False),
        ("side", 3, False),
        ("note", 3, False),
    ]
    refused = await server.owner.command("give_out", member=bob, length="soon")
    assert refused.text.startswith("Give a time with a unit")


async def test_a_forged_press_on_discord_grants_nothing(server, on_discord):
    await on_discord(ON)
    bob = server.member("bob")
    assert (await bob.forge(f"give_out {bob.id}")).text.startswith("Only those who may")


async def test_a_line_is_parsed_on_telegram(scene):
    await scene.start(ON)
    answer = await scene.command(scene.mod, "/give_out", scene.bob, "2 hours 3 B well\ndone")
    assert answer == f"{scene.bob.id};2:00:00;3;b;well\ndone;{scene.group.community}"
    said = scene.group.say(scene.ann, "hello")
    answer = await scene.command(scene.mod, "/give_out 5000", reply_to=said)
    assert answer.startswith(f"{scene.ann.id};None;5000;")


async def test_in_the_moderators_group_it_is_about_the_group_reviewed(scene):
    await scene.start(ON)
    assert (await scene.decide("/give_out", scene.bob.id)).endswith(scene.group.community)
    refused = await scene.command(scene.review.owner, "/give_out", scene.bob.id, room=scene.review)
    assert refused.startswith("Only those who may")


async def test_a_button_works_after_a_restart_for_those_with_the_right(scene):
    await scene.start(ON)
    [card] = scene.group.replies(await typed(scene, f"/menu {scene.bob.id}"))
    await scene.bot.stop()
    await scene.start(ON)

    async def pop_up(member, label):
        return await scene.telegram.answer_to(scene.telegram.press(member, card, label))

    assert (await pop_up(scene.mod, "Give")).startswith(f"{scene.bob.id};2:00:00;")
    assert (await pop_up(scene.ann, "Give")).startswith("Only those who may")
    assert await pop_up(scene.ann, "Again") == "I have answered in the chat."
    again = buttons(scene.group.posts[-1])["Again"]
    assert again["callback_data"] == f"menu {scene.bob.id + 2}"


async def typed(scene, line):
    message = scene.group.command(scene.ann, line)
    await scene.bot.settled()
    return message


async def test_telegrams_menus_offer_it_by_right_and_language(scene):
    await scene.start(ON)
    menus = scene.telegram.menus
    await scene.telegram.until(lambda: len(menus) == 9)
    assert menus["all_group_chats", "ru"]["motto"] == "Показать девиз"
    assert "give_out" not in menus["all_group_chats", ""]
    assert "give_out" in menus["all_chat_administrators", ""]


async def test_a_reply_pings_nobody_on_discord(server, on_discord):
    await on_discord(ON)
    [answer] = (await server.member().command("motto")).answers
    assert answer.text.startswith("Be kind")
    assert not answer.pinged


async def test_a_username_in_a_reply_is_broken_on_telegram_where_it_would_ping(scene):
    await scene.start(ON)
    reply = await scene.command(scene.ann, "/motto")
    assert reply.endswith("@\u200bann_smith: a@b.example, https://a.example/@ann_smith")


async def test_help_is_in_the_callers_language(server, on_discord):
    await on_discord(ON)
    ann = server.member()
    ann.user.locale = "ru"
    text = (await ann.command("help")).text
    assert "/motto — Показать девиз" in text
    assert "/menu — Offer buttons." in text


async def test_too_many_commands_for_discord_cost_only_the_last_their_place(
    discord, server, on_discord, tmp_path, caplog
):
    Path(tmp_path, "own.py").write_text(many(101))
    await on_discord(ON)
    answer = await server.member().command("help")
    await discord.until(lambda: "/c100 " in answer.text)
    assert all(f"/c{number} " in answer.text for number in range(101))
    assert sum(kind == 1 for kind, _ in discord.commands) == 100
    assert "so these are left out" in caplog.text


async def test_too_many_commands_for_telegrams_menu_still_run(scene, tmp_path):
    Path(tmp_path, "own.py").write_text(many(101))
    await scene.start(ON)
    await scene.telegram.until(lambda: len(scene.telegram.menus) == 9)
    assert await scene.command(scene.ann, "/c100") == "ran 100"
