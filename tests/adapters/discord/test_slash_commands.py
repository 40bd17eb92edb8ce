"""The bot's commands are registered with Discord, and a failure there stops nothing else."""

from modbot import Command, Parameter
from tests.standins.discord.interactions import MESSAGE_MENU, SLASH
from tests.standins.discord.permissions import BITS


async def test_commands_go_up_in_one_call_and_in_each_language(discord, adapter, host):
    report, menu = discord.commands[SLASH, "report"], discord.commands[MESSAGE_MENU, "Report"]

    translated = {"zh-CN": "Report（中文）", "zh-TW": "Report（中文）", "ru": "Report (по-русски)"}
    assert report["description_localizations"] == menu["name_localizations"] == translated
    assert (len(discord.called("register")), len(discord.commands), host.alerts) == (1, 5, [])


async def test_each_command_is_offered_where_and_to_whom_it_belongs(discord, adapter):
    def reach(name):
        entry = discord.commands[SLASH, name]
        return entry["integration_types"], entry["contexts"], entry["default_member_permissions"]

    assert reach("appeal") == ([0, 1], [0, 1, 2], None)
    assert reach("report") == ([0], [0], None)
    assert reach("warn") == ([0], [0], str(BITS["manage_messages"]))


async def test_without_user_installs_it_registers_the_rest_and_says_so(discord, host, launch):
    discord.user_installs = False
    launch()

    appeal = (await discord.until(lambda: discord.commands))[SLASH, "appeal"]

    assert (appeal["integration_types"], appeal["contexts"]) == ([0], [0, 1])
    assert ["turn on User Install" in alert for alert in host.alerts] == [True]


async def test_long_wording_is_cut_and_its_menu_entry_still_works(discord, server, host, launch):
    long = {"en": "e" * 200, "zh": "中" * 200, "ru": "я" * 200}
    text = Parameter(name="text", kind="text", descriptions=long)
    host.commands = [Command(name="wordy", descriptions=long, parameters=(text,), menu=long)]
    launch()
    await discord.until(lambda: host.connections)
    alice = server.member()

    await alice.choose("e" * 31 + "…", alice.say("hi"))

    assert host.invocations[0].command == "wordy"


async def test_a_refused_registration_is_an_alert_and_moderation_goes_on(
    discord, server, host, launch
):
    discord.fail("register", 400, code=50035)
    launch()

    await discord.until(lambda: host.alerts and host.connections)

    assert "could not be registered" in host.alerts[0]
    assert (await host.read(server.member().say("hi"))).text == "hi"


async def test_registration_is_tried_again_after_an_outage(discord, host, launch, clock):
    discord.fail("register", 503)
    launch()
    await discord.until(lambda: host.alerts)

    clock.skip(minutes=1)

    assert (SLASH, "appeal") in await discord.until(lambda: discord.commands)


async def test_built_in_commands_ask_for_what_they_need_and_for_nothing_of_telegrams(
    discord, on_discord
):
    await on_discord()
    commands = await discord.until(lambda: discord.commands)

    def options(name):
        return [(x["name"], x["type"], x["required"]) for x in commands[SLASH, name]["options"]]

    assert options("ban") == [("member", 6, True), ("length", 3, False), ("reason", 3, False)]
    assert options("risk") == [("member", 6, True), ("decision", 3, False)]
    assert options("case") == [("case", 4, True)]
    assert options("appeal") == [("case", 4, False), ("reason", 3, False)]
    assert options("setup") == [("purpose", 3, False), ("state", 3, False)]
