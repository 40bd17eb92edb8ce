"""Saving the config, or a word file, while the bot runs."""

import asyncio
import logging
import re
from pathlib import Path

import pytest

from modbot import Answer, Detector, Provider, Settings, Verdict
from modbot.moderation.actions.base import Action, Outcome
from tests.harness.platforms import BAD, always

CONFIG = Path("modbot.yaml")


@pytest.fixture
async def logged(caplog):
    """`await logged(text)` waits for the next line of the log that holds the text."""
    caplog.set_level(logging.INFO, "modbot")
    lines = asyncio.Queue()
    handler = logging.Handler()
    handler.emit = lambda record: lines.put_nowait(record.getMessage())
    logging.getLogger("modbot").addHandler(handler)

    async def wait(text):
        async with asyncio.timeout(10):
            while text not in (line := await lines.get()):
                pass
        return line

    yield wait
    logging.getLogger("modbot").removeHandler(handler)


def in_place(text):
    CONFIG.write_text(text)


def by_rename(text):
    Path(".swap").write_text(text)
    Path(".swap").replace(CONFIG)


def by_moving_a_link(text):
    Path("next.yaml").write_text(text)
    Path(".link").symlink_to("next.yaml")
    Path(".link").replace(CONFIG)


@pytest.mark.parametrize("save", [in_place, by_rename, by_moving_a_link])
async def test_a_save_applies_and_cases_name_their_policy(scene, logged, save):
    await scene.start()
    assert await scene.say(scene.ann, "examplecoin")
    save(CONFIG.read_text().replace("examplecoin", "othercoin"))
    line = await logged("is in force")

    assert not await scene.say(scene.ann, "examplecoin")
    assert await scene.say(scene.ann, "othercoin")
    old, new = await scene.bot.cases()
    assert (old.policy in line, new.policy in line) == (False, True)


async def test_no_message_is_dropped_meanwhile(scene, logged):
    await scene.start("ladder: {steps: []}")
    for number in range(3):
        in_place(f"{CONFIG.read_text()}\n# {number}")
        applied = asyncio.create_task(logged("is in force"))
        while not applied.done():
            assert await scene.say(scene.ann, "examplecoin")


async def test_a_word_file_is_watched_even_before_it_exists(scene, logged):
    await scene.start()
    in_place(CONFIG.read_text().replace("words: [examplecoin]", "file: words.txt"))
    assert "words.txt: No such file" in await logged("last good policy")
    for word in ("othercoin", "thirdcoin"):
        Path("words.txt").write_text(word)
        await logged("is in force")
        assert await scene.say(scene.ann, word)


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        (lambda text: text + "\nmdoe: shadow", "modbot.yaml:6: mdoe: unknown key"),
        (lambda text: "", "is empty"),
        (
            lambda text: text + "\nextends: none\nexamples: [{text: examplecoin, actions: delete}]",
            "modbot.yaml:7: examples[0]: expected delete, but no rule acts",
        ),
    ],
)
async def test_a_broken_save_keeps_the_last_good_policy(scene, logged, edit, said):
    await scene.start()
    in_place(edit(CONFIG.read_text()))
    assert said in await logged("last good policy")
    assert await scene.say(scene.ann, "examplecoin")


async def test_a_key_that_needs_a_restart_says_so(scene, logged):
    await scene.start()
    in_place(CONFIG.read_text() + "database: other.db")
    assert "database: this change takes effect only after a restart" in await logged("restart")


async def test_one_rule_in_shadow_mode_changes_nothing_and_is_recorded(scene):
    await scene.start(
        """rules:
  - {name: harsher, when: {label: Custom}, do: ban, mode: shadow}
  - {name: curious, when: {suggestion: Pass}, do: delete, mode: shadow}"""
    )
    assert await scene.say(scene.ann, "examplecoin")
    assert not await scene.say(scene.ann, "hello")
    assert scene.group.banned_until(scene.ann) is None
    cases = [(case.rule, case.status) for case in await scene.bot.cases()]
    assert cases == [("blocklist", "actioned"), ("curious", "shadow")]
    assert "harsher, in shadow mode, would do: ban" in await scene.decide("/case 1")


async def test_a_new_word_file_is_watched_even_if_it_failed_and_may_not_be_emptied(scene, logged):
    await scene.start()
    Path("new.txt").write_text("othercoim")
    example = "examples: [{text: othercoin, actions: [delete, warn]}]"
    in_place(CONFIG.read_text().replace("words:", "file: new.txt, words:") + example)
    await logged("The last good policy")
    Path("new.txt").write_text("othercoin")
    await logged("is in force")
    Path("new.txt").write_text("")
    await logged("new.txt is empty")
    assert await scene.say(scene.ann, "othercoin")


@pytest.mark.parametrize("kind", ["provider", "detector", "action"])
async def test_a_replaced_plugin_is_closed_once_its_call_has_ended(kind, scene, install, logged):
    called, may_end, closed = asyncio.Event(), asyncio.Event(), asyncio.Queue()

    class Numbered(Settings):
        number: int

    class Slow({"provider": Provider, "detector": Detector, "action": Action}[kind]):
        settings_model = Numbered

        async def inspect(self, *_):
            called.set()
            await may_end.wait()
            return {"provider": Answer(verdict=Verdict()), "action": Outcome()}.get(kind)

        moderate = perform = inspect

        async def close(self):
            closed.put_nowait(self.settings.number)

    async def reload(number):
        in_place(re.sub(r"number: \d", f"number: {number}", CONFIG.read_text()))
        await logged("is in force")

    install(kind, "slow", Slow)
    entry = "[{use: slow, number: 1}]" if kind == "provider" else "{slow: {number: 1}}"
    await scene.start(f"{kind}s: {entry}\n" + always("slow" if kind == "action" else "log"))
    scene.group.say(scene.ann, BAD)
    await called.wait()
    await reload(2)
    assert closed.empty()
    may_end.set()
    assert await closed.get() == 1

    await scene.say(scene.bob, f"{BAD} too")
    await reload(3)
    assert await closed.get() == 2


async def test_a_save_that_adds_a_command_asks_for_a_restart(scene, logged):
    source = "import modbot\n@modbot.command()\nasync def motto(call, context): 'Show it.'"
    Path("own.py").write_text(source)
    await scene.start()
    in_place(CONFIG.read_text() + "\nplugins: [own.py]\n")
    assert "/motto" in await logged("needs a restart")
