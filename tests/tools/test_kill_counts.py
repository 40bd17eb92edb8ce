"""The benchmark's count of what kills made the bot miss or double."""

from collections import Counter
from dataclasses import replace

import pytest

from tests.harness.platforms import BAD
from tests.standins.telegram.methods import ApiError
from tools.bench.bot_process import BotProcess
from tools.bench.kill_counts import Observed, Sent, StoredCase, count_faults
from tools.bench.kills import work_left

SENT = [*(Sent(f"m{n}", "ann", is_bad=True) for n in (1, 2, 3)), Sent("m4", "bob", is_bad=False)]
CASES = [StoredCase(n, f"m{n}", "ann", 1) for n in (1, 2, 3)]
FIRST, REST = "Ann, that is strike 1. (Case 1)", "Ann, that is strike 3. (Cases 2, 3)"
CARD = "**Case 3: needs review**\nEarlier: Case 2"


def posts(warn=(FIRST, REST), escalate=(CARD,), notice=("(Case 3)",)):
    return {"posts": {"warn": warn, "escalate": escalate, "notice": notice}}


def faults(changes, unrecorded=()):
    right = Observed(CASES, ["ann"], {"m1", "m2", "m3"}, {"ann"}, [("ann", 60)], **posts())
    return +Counter(count_faults(SENT, replace(right, **changes), Counter(unrecorded)))


@pytest.mark.parametrize(
    "changes",
    [{}, {"mute_calls": [("ann", 60)] * 2}, posts(escalate=["1 cases came in at once."])],
)
def test_right_work_counts_no_fault(changes):
    assert not faults(changes)


@pytest.mark.parametrize(
    ("changes", "found"),
    [
        ({"deleted": {"m1", "m2"}}, ["not deleted"]),
        ({"cases": CASES[1:]}, ["without a case", "strikes missed", "warnings missed"]),
        ({"cases": [*CASES, replace(CASES[0], id=4)]}, ["cases doubled", "strikes doubled"]),
        (posts(warn=[REST]), ["warnings missed"]),
        (posts(warn=[FIRST, FIRST, REST]), ["warnings doubled"]),
        (posts(escalate=[]), ["cards missed"]),
        (posts(escalate=[CARD, CARD]), ["cards doubled"]),
        (posts(escalate=[CARD, "Case 2: needs review"]), ["cards doubled"]),
        (posts(notice=["(Case 3)"] * 2), ["private notices doubled"]),
        ({"muted": set()}, ["mutes missed"]),
        ({"mute_jobs": ["ann", "ann"]}, ["mutes doubled"]),
        ({"mute_calls": [("ann", 60), ("ann", 120)]}, ["mutes doubled"]),
        ({"deleted": {"m1", "m2", "m3", "m4"}}, ["ordinary messages touched"]),
        ({"cases": [*CASES, StoredCase(4, "m4", "bob", 0)]}, ["ordinary messages touched"]),
    ],
)
def test_each_fault_is_counted_as_what_it_is(changes, found):
    assert faults(changes) == Counter(found)


def test_a_kill_between_a_post_and_its_record_excuses_one_repeat_of_that_post():
    repeated = posts(warn=[FIRST, FIRST, FIRST, REST, REST])
    assert faults(repeated, unrecorded=[("warn", 1)]) == {"warnings doubled": 3}


async def test_a_job_that_is_never_finished_misses_the_target(
    telegram, group, on_telegram, tmp_path
):
    bot = await on_telegram()
    process = BotProcess(tmp_path, (tmp_path / "modbot.yaml").read_text())
    assert work_left(process)[-1]

    telegram.fail("deleteMessages", ApiError(502, "Bad Gateway"), times=100)
    group.say(group.member(), BAD)
    await bot.settled()
    assert work_left(process)[1:] == ("2 unfinished jobs, 0 kept messages", "none", False)
