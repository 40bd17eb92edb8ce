"""The dashboard of a Discord server."""

import re

import pytest

from tests.harness.platforms import BAD
from tests.harness.ports import free_port
from tests.web.dashboard.test_report_page import counted
from tests.web.dashboard.test_settings_page import BAN, LINKS, preview, save


@pytest.fixture
async def bot(dashboard, server, on_discord):
    dashboard.root = f"http://127.0.0.1:{(port := free_port())}/"
    dashboard.url = lambda path: f"{dashboard.root}c/{server.community}/{path}"
    return await on_discord(f"dashboard: {{port: {port}}}")


@pytest.fixture
def signed_in(dashboard, bot):
    async def sign_in(member):
        reply, visitor = await member.command("dashboard", offered=False), dashboard.visitor()
        await visitor.sign_in(re.search(r"http://[\w.:/?=-]+", reply.text)[0])
        return visitor

    return sign_in


async def test_missing_rights_are_named_before_there_is_a_review_room(server, bot, signed_in):
    server.bot_role.revoke("ban_members")
    await bot.settled()
    page = await (await signed_in(server.moderator())).get("report")
    assert page.notices[0].startswith("I am missing these rights: Ban Members")


async def test_a_ban_by_hand_is_listed_as_one_and_is_no_rule_in_the_report(server, bot, signed_in):
    moderator = server.moderator()
    server.member().say(BAD)
    moderator.ban(server.member("eve"))
    assert len(await bot.settled()) == 2
    mod = await signed_in(moderator)

    report = (await counted(mod)).text
    assert "Cases over time: 1" in report
    assert "platform-ban" not in report
    assert "ban by hand" in (await mod.get("cases")).text


async def test_a_rule_needs_manage_server_and_the_right_to_its_sanction(server, bot, signed_in):
    assert (await (await signed_in(server.moderator())).get("settings")).status == 404
    admin = server.member("ada", server.role("Admins", "manage_guild", "manage_messages"))
    ada = await signed_in(admin)
    assert "no right to: ban" in (await preview(ada, rules=BAN)).notices[0]

    await save(ada, rules=LINKS.replace("  strikes: 1\n", ""))
    message = server.member().say("see https://example.org")
    await bot.settled()
    assert message.deleted

    admin.set_roles()
    assert (await ada.post("settings/restore", number=0, based_on=1)).status == 404
