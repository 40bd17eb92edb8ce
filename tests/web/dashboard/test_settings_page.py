"""The settings page: previewing, saving and restoring, and who may."""

import html
import re

import pytest

from tests.harness.browser import PHONE, fits
from tests.harness.platforms import BAD
from tests.standins.openai import OpenAIStandIn

LINKS = "- name: no-links\n  when: {has: link}\n  do: [delete]\n  strikes: 1\n"
SPARE = "- {name: spare, when: {label: Custom}, do: []}\n"
BAN = "- {name: out, when: {label: Custom, suggestion: Block}, do: [ban]}\n"
UNTOUCHED = dict.fromkeys(
    ["preset", "language", "mode", "gate", "tidy", "blocked", "allowed", "rules"], ""
)


def typed(page, name):
    return html.unescape(
        re.search(rf'(?s)<textarea id="{name}".*?>\n(.*?)</textarea>', page.html)[1]
    )


async def preview(visitor, **fields):
    based_on = (await visitor.get("settings")).values("based_on")[0]
    return await visitor.post("settings", **UNTOUCHED | {"based_on": based_on} | fields)


async def press_save(visitor, page, **fields):
    hidden = {"based_on": page.values("based_on")[0], "save": page.values("save")[0]}
    return await visitor.post("settings", **UNTOUCHED | hidden | fields)


async def save(visitor, **fields):
    return await press_save(visitor, await preview(visitor, **fields), **fields)


def stored(scene):
    layer = scene.bot._bot.parts.communities.stored_layer(scene.group.community)
    return layer.document if layer else {}


@pytest.fixture
def as_owner(dashboard, scene):
    async def start(policy="", **options):
        await dashboard.start(policy, **options)
        return await dashboard.signed_in(scene.group.owner)

    return start


async def test_a_draft_applies_once_saved_is_logged_and_can_be_undone(as_owner, scene, telegram):
    log = telegram.group("Log")
    rooms = {scene.group.community: {"log_room": log.id}}
    owner = await as_owner(f"communities: {rooms}", review_room=False)
    fields = {"rules": LINKS, "blocked": "Zorb\r\nbad.example.org", "locked": ["poll"]}

    page = await preview(owner, **fields)
    assert "Own rule: no-links" in page.text
    assert not await scene.say(scene.ann, "see https://example.org")

    page = await press_save(owner, page, **fields)
    assert (typed(page, "rules"), typed(page, "blocked")) == (LINKS, "zorb\nbad.example.org")
    assert await scene.say(scene.ann, "see https://example.org/again")
    assert "no-links" in "".join(post["text"] for post in log.posts[:1])
    assert "nothing to save" in (await preview(owner, **fields)).text

    page = await owner.post("settings/restore", number=0, based_on=1)
    assert page.notices == ["The settings are back at version 0."]
    assert stored(scene) == {}


async def test_what_is_edited_after_the_preview_is_previewed_again(as_owner, scene):
    owner = await as_owner()
    page = await press_save(owner, await preview(owner, blocked="zorb"), blocked="the")
    assert "Blocked: the" in page.text
    assert stored(scene) == {}


async def test_errors_name_their_lines_and_keep_what_was_typed(as_owner, scene):
    owner, rules = await as_owner(), "\n# </textarea><b>\n" + LINKS.replace("delete", "delte")
    page = await preview(owner, rules=rules, blocked="fine\nzorb*")
    assert (page.status, page.values("save")) == (422, [])
    assert (typed(page, "rules"), typed(page, "blocked")) == (rules, "fine\nzorb*")
    assert "Line 5: do[0]: unknown action" in page.text
    assert "Line 2: Give a plain word" in page.text


async def test_warnings_name_their_lines_and_no_variable_is_filled_in(as_owner, scene, monkeypatch):
    monkeypatch.setenv("HIDDEN", "swordfish")
    elsewhere = {"telegram:-5": {"libraries": {"x": {"words": ["zorb"], "label": "Privat"}}}}
    owner = await as_owner(f"communities: {elsewhere}", review_room=False)
    rules = "rules:\n- name: a\n  when: {label: Private}\n  do: warn\n  say: ${HIDDEN}"

    page = await preview(owner, rules=rules)
    assert "Line 3: when.label: no verdict is known to have the label 'Private'" in page.text
    assert "Line 5: say: no variable is filled in" in page.text
    assert not re.search(r"Privat\b", page.text)

    await press_save(owner, page, rules=rules)
    assert (stored(scene))["rules"][0]["say"] == "${HIDDEN}"


async def test_the_preview_shows_the_cases_that_would_change_and_tries_a_text(as_owner, scene):
    owner = await as_owner()
    await scene.say(scene.ann, f"<i>{BAD}")
    await scene.say(scene.bob, "you are a fucking idiot")

    page = await preview(owner, rules=SPARE, blocked="zorb", text="a zorb")
    assert "tried: 2. Decided differently: 1." in page.text
    assert f"Case 1 <i>{BAD} Now: delete, warn (rule: blocklist" in page.text
    assert "With your changes: nothing happens" in page.text
    assert "No rule acts on this text" in page.text

    page = await preview(owner, allowed="fucking idiot", blocked="zorb", text="a zorb")
    assert "Decided differently: 1." in page.text
    assert "Case 2 you are" in page.text
    assert "Rule: blocklist. Actions: delete" in page.text
    assert len(await scene.bot.cases()) == 2


async def test_the_preview_goes_by_a_providers_stored_verdict(as_owner, scene, clock):
    async with OpenAIStandIn() as openai:
        openai.flag("turnips", "harassment")
        owner = await as_owner(f"providers: [{ {'use': 'openai'} | openai.settings }]")
        await scene.say(scene.ann, "turnips")
        openai.calls.clear()
        clock.skip(minutes=20)  # Its answer is no longer cached.

        page = await preview(owner, rules=BAN.replace("Custom", "Abuse"))

        assert "With your changes: ban (rule: out" in page.text
        assert not openai.calls


async def test_an_admin_who_does_not_moderate_sees_no_case(dashboard, scene):
    scene.group.promote(admin := scene.group.member("Ada"), delete=False, info=True)
    await dashboard.start()
    await scene.say(scene.ann, f"{BAD} tomorrow")
    ada = await dashboard.signed_in(admin)

    page = await preview(ada, rules=SPARE)
    assert re.search("Cases: 1 ?Now: delete", page.text)
    assert not re.search(f"{BAD}|tomorrow|Ann|cases/", page.html.partition("<body>")[2])
    assert (await ada.get("report")).status == 404


async def test_a_moderator_without_configure_gets_no_settings(dashboard):
    mod = await (await dashboard.start()).signed_in()
    assert (await mod.get("settings")).status == 404
    assert (await mod.post("settings", based_on=0, **UNTOUCHED)).status == 404
    assert (await mod.post("settings/restore", based_on=0, number=0)).status == 404


@pytest.mark.parametrize("policy", ["", "mode: shadow"])
async def test_a_rule_needs_the_right_to_its_sanction(as_owner, dashboard, scene, policy):
    scene.group.promote(admin := scene.group.member("Ada"), ban=False, info=True)
    owner, ada = await as_owner(policy), await dashboard.signed_in(admin)
    refusal = ["That involves a sanction that you have no right to: ban."]

    page = await preview(ada, rules=BAN)
    assert (page.status, page.notices, page.values("save")) == (403, refusal, [])
    assert (await press_save(ada, await preview(owner, rules=BAN), rules=BAN)).notices == refusal
    assert stored(scene) == {}

    await save(owner, rules=SPARE + BAN)
    assert (await preview(ada, rules=BAN)).notices == refusal  # It would reach more members.
    await save(ada, rules=SPARE + BAN, tidy="on")
    await save(ada)
    assert (await ada.post("settings/restore", number=1, based_on=3)).notices == refusal
    assert stored(scene) == {}


async def test_a_save_over_a_newer_version_is_caught(as_owner, scene):
    owner = await as_owner()
    page = await preview(owner, rules=LINKS)
    await scene.command(scene.group.owner, "/block zorb")

    page = await press_save(owner, page, rules=LINKS)
    assert (page.status, typed(page, "rules")) == (409, LINKS)
    assert "Blocked: zorb (removed)" in page.text
    assert "Somebody else" in (await owner.post("settings/restore", number=0, based_on=0)).text
    assert stored(scene) == {"blocked_words": ["zorb"]}

    await press_save(owner, page, rules=LINKS)
    assert list(stored(scene)) == ["rules"]


async def test_the_operator_can_turn_editing_off(as_owner):
    owner = await as_owner("chat_settings: off")
    page = await owner.get("settings")
    assert ("turned off" in page.text, "<textarea" in page.html) == (True, False)
    assert (await owner.post("settings", based_on=0, **UNTOUCHED)).status == 403
    assert "turned off" in (await owner.post("settings/restore", based_on=0, number=0)).text


async def test_a_rule_is_saved_from_a_phone(dashboard, scene, browser):
    await dashboard.start()
    page = await (await browser.new_context(**PHONE, java_script_enabled=False)).new_page()
    await page.goto(await dashboard.link(scene.group.owner))
    await page.get_by_role("button", name="Sign in").click()
    await page.get_by_role("link", name="Settings").click()
    await page.get_by_label("In YAML").fill("\n" + LINKS)
    await page.get_by_label("Language").select_option("ru")
    await page.get_by_role("button", name="Preview").click()
    await page.get_by_role("button", name="Save").click()
    await page.get_by_text("Настройки сохранены").wait_for()
    assert await fits(page)
    assert list(stored(scene)) == ["language", "rules"]
