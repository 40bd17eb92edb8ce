"""`doctor`, against the stand-ins."""

import asyncio
import re
from pathlib import Path

import pytest

from tests.harness.platforms import BAD
from tests.standins.discord.channels import VOICE
from tests.standins.tencent import TencentStandIn
from tests.standins.tianyu import TianyuStandIn


@pytest.fixture
def doctor(modbot):
    """Run it on a config. `rows` maps (what, check) to (result, finding)."""

    async def run(config=None):
        if config is not None:
            Path("modbot.yaml").write_text(config)
        result = await asyncio.to_thread(modbot, "doctor")
        cells = [[*re.split(" {2,}", line), ""] for line in result.out.splitlines()[1:-2]]
        result.rows = {(row[1], row[2]): (row[0], row[3]) for row in cells}
        result.failures = {key: fix for key, (state, fix) in result.rows.items() if state == "fail"}
        assert result.code == bool(result.failures), result
        return result

    return run


def on(standin, reviews=None):
    rooms = {place.community: {"review_room": room.id} for place, room in (reviews or {}).items()}
    return f"platforms:\n  {standin.config}\ncommunities: {rooms}\n"


async def test_a_sound_discord_setup_passes_and_is_only_read(doctor, discord, tmp_path):
    server = discord.server("[red]Chess[/red]")
    room = server.staff_room()

    result = await doctor(on(discord, {server: room}))

    assert {state for state, _ in result.rows.values()} == {"ok"}
    assert result.rows[server.community, "rights"][1] == "[red]Chess[/red]"
    assert (server.community, f"review room {room.id}") in result.rows
    assert {call.method for call in discord.calls} == {"GET"}
    assert [path.name for path in tmp_path.iterdir()] == ["modbot.yaml"]


async def test_each_discord_fault_has_its_fix(doctor, discord):
    weak, leaky, left = discord.server(), discord.server(), discord.server()
    weak.bot_role.revoke("ban_members")
    left.remove_bot()
    discord.members_intent = False

    result = await doctor(on(discord, {leaky: leaky.general, left: left.general}))

    assert "Server Members Intent" in result.failures["discord", "intents"]
    assert "Ban Members" in result.failures[weak.community, "rights"]
    assert "can read it" in result.failures[leaky.community, f"review room {leaky.general.id}"]
    assert "invite" in result.failures[left.community, "presence"]
    assert result.rows[weak.community, "review room"][0] == "warn"


async def test_a_log_room_is_audited_and_the_audit_log_is_missed(doctor, discord, telegram):
    server, group, room = discord.server(), telegram.group(), telegram.group("Log")
    server.bot_role.revoke("view_audit_log")
    room.member("Guest")
    rooms = {server.community: server.general.id, group.community: room.id}
    layers = {community: {"log_room": id} for community, id in rooms.items()}

    result = await doctor(
        f"platforms:\n  {discord.config}\n  {telegram.config}\ncommunities: {layers}\n"
    )

    assert set(result.failures) == {(where, f"log room {id}") for where, id in rooms.items()}
    assert all("/setup log" in fix for fix in result.failures.values())
    assert "View Audit Log" in result.rows[server.community, "audit log"][1]


async def test_channels_and_roles_out_of_the_bots_reach_are_reported(doctor, discord):
    blind, partial = discord.server(), discord.server()
    for channel in (blind.general, partial.general):
        channel.overwrite(channel.server.everyone, deny=["view_channel"])
        channel.overwrite(channel.server.role("Verified"), allow=["view_channel"])
    partial.channel("lounge", kind=VOICE)
    partial.role("Boosters", position=20)
    blind.role("Admins", "administrator", position=20)

    result = await doctor(on(discord, {blind: blind.staff_room()}))

    assert "1 of 1 channels are hidden" in result.failures[blind.community, "channels"]
    state, finding = result.rows[partial.community, "channels"]
    assert (state, "1 of 2" in finding, "#lounge: allow it Connect" in finding) == (
        "warn",
        True,
        True,
    )
    for server, state, role in ((partial, "warn", "Boosters"), (blind, "ok", "Admins")):
        row = result.rows[server.community, "roles"]
        assert (row[0], role in row[1]) == (state, True)


async def test_the_content_intent_is_required(doctor, discord):
    discord.content_intent = False
    assert "Message Content" in (await doctor(on(discord))).failures["discord", "intents"]


async def test_rejected_tokens_are_named_and_never_shown(doctor, discord, telegram):
    config = f"platforms:\n  {discord.config}\n  {telegram.config}"
    tokens = discord.token, telegram.token
    discord.token, telegram.token = "another", "1:another"

    result = await doctor(config)

    assert set(result.failures) == {("discord", "token"), ("telegram", "token")}
    assert not any(token in result.out + result.err for token in tokens)


async def test_a_sound_telegram_setup_passes_and_its_updates_stay(doctor, telegram, group):
    room = telegram.group("Review", bot="member")
    group.say(group.member(), "hello")

    result = await doctor(on(telegram, {group: room}))

    assert result.rows[group.community, f"review room {room.id}"][0] == "ok"
    assert {state for state, _ in result.rows.values()} == {"ok"}
    assert len(telegram.unconfirmed) == 1
    assert all(re.fullmatch("get(Me|Chat.*|WebhookInfo)", c.method) for c in telegram.calls)


async def test_each_telegram_fault_has_its_fix(doctor, telegram, group):
    room = telegram.group("Review", bot="member")
    room.member("Stranger")
    group.promote(telegram.bot, ban=False)
    telegram.webhook = "https://hook.example/"

    result = await doctor(on(telegram, {group: room}))

    assert "deleteWebhook" in result.failures["telegram", "webhook"]
    assert "Ban users" in result.failures[group.community, "rights"]
    assert "can read it" in result.failures[group.community, f"review room {room.id}"]


async def test_beside_a_running_bot_it_finds_stored_groups_and_a_wrong_key(
    doctor, on_telegram, telegram, group, monkeypatch
):
    bot = await on_telegram()
    group.say(group.member(), BAD)
    await bot.settled()

    result = await doctor()
    assert (result.rows[group.community, "rights"][0], result.code) == ("ok", 0)

    monkeypatch.setenv("MODBOT_KEY", "another key")
    group.remove(telegram.bot)
    result = await doctor()
    assert list(result.failures) == [("storage", "key")]
    assert result.rows[group.community, "presence"][0] == "warn"


async def test_a_damaged_database_and_a_missing_token_fail(doctor):
    Path("modbot.db").write_text("not a database " * 100)
    result = await doctor("")
    assert set(result.failures) == {("storage", "database"), ("platforms", "token")}
    assert Path("modbot.db").read_text() == "not a database " * 100


@pytest.mark.parametrize(
    ("flagged", "key", "finding"),
    [
        (["kill"], {}, None),
        ([], {}, "passed a plain threat"),
        (["kill", "morning"], {}, "flagged a harmless greeting"),
        (["kill"], {"secret_key": "wrong"}, "SignatureFailure"),
    ],
)
async def test_a_provider_is_judged_by_itself_with_no_fallback(doctor, flagged, key, finding):
    async with TencentStandIn() as tencent:
        for word in flagged:
            tencent.flag(word, "Abuse")
        provider = {"use": "tencent", **tencent.settings, **key}
        serve = "serve: {keys: [{secret_id: app, secret_key: app-key}]}"
        result = await doctor(f"providers: [{provider}, local]\n{serve}")

    assert result.rows["local", "providers[1]"][0] == "ok"
    if finding:
        assert finding in result.failures["tencent", "providers[0]"]
    else:
        assert not result.failures


async def test_tianyu_must_turn_down_a_made_up_ticket(doctor):
    async with TianyuStandIn() as tianyu:
        keys = {"secret_id": tianyu.secret_id, "secret_key": tianyu.secret_key}
        page = {"url": "http://127.0.0.1", "tianyu": keys | {"endpoint": f"http://{tianyu.host}"}}
        assert (await doctor(f"verification: {page}")).rows["tianyu", "captcha"][0] == "ok"
        tianyu.takes_any_ticket = True
        assert "anybody can pass" in (await doctor()).failures["tianyu", "captcha"]
        tianyu.codes = {"CaptchaCheck": 5000}
        assert "code 5000" in (await doctor()).failures["tianyu", "captcha"]


@pytest.mark.parametrize("is_activated", [True, False])
async def test_a_provider_that_takes_images_is_sent_a_blank_one(doctor, is_activated):
    async with TencentStandIn() as tencent:
        tencent.flag("kill")
        if not is_activated:
            tencent.actions = ("TextModeration",)
        result = await doctor(f"providers: [{ {'use': 'tencent', **tencent.settings} }]")

    state, finding = result.rows["tencent", "providers[0] images"]
    assert result.rows["tencent", "providers[0]"][0] == "ok"
    assert (state, "`images: false`" in finding) == (
        ("ok", False) if is_activated else ("fail", True)
    )
    assert sum(bool(call.image) for call in tencent.calls) == is_activated


async def test_with_images_false_a_provider_is_sent_none(doctor):
    async with TencentStandIn() as tencent:
        tencent.flag("kill")
        provider = {"use": "tencent", **tencent.settings, "images": False}
        result = await doctor(f"providers: [{provider}]")

    assert ("tencent", "providers[0] images") not in result.rows
    assert [call.common["Action"] for call in tencent.calls] == ["TextModeration"] * 2
