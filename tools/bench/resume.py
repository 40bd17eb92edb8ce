"""The `resume` part: how soon the actions that a kill left due are carried out."""

import asyncio
import statistics
import time

from tools.bench.bot_process import BotProcess, until
from tools.bench.communities import communities, config_for
from tools.bench.kill_counts import cases_named

_TURNS = 5
_OFFENDERS, _EACH = 10, 2  # In each community and turn; and their bad messages.
_TARGET = 10  # Seconds.
_POLICY = """
libraries: {deleted: {words: [examplecoin]}, banning: {words: [examplecurse]}}
rules: [{name: short-ban, when: {library: banning}, do: [{ban: 4s}]}]
"""


async def measure_resume(folder):
    size = _OFFENDERS + 1
    async with (
        communities(_TURNS * size) as both,
        BotProcess(folder, config_for(both, _POLICY)) as bot,
    ):
        await bot.timed_start()  # The first start also makes the database.
        turns = [await _turn(bot, both, slice(n * size, (n + 1) * size)) for n in range(_TURNS)]
    idle, first, last = zip(*turns, strict=True)
    return [_figure("first", first, idle), _figure("last", last, idle)]


def _figure(which, seconds, idle):
    median, usual = statistics.median(seconds), statistics.median(idle)
    figure = (
        f"a median of {median:.1f} s and at worst {max(seconds):.1f} s; "
        f"{median / usual:.2f} times the {usual:.1f} s to connect with nothing due"
    )
    what = f"From a start after a kill to the {which} due action"
    return what, figure, f"under {_TARGET} s", max(seconds) < _TARGET


async def _turn(bot, both, members):
    """Returns the seconds to connect with nothing due, and to the first and last due action."""
    await bot.killed()
    idle = await bot.timed_start()
    await _hold_up_actions(bot, both, members)
    await bot.killed()
    [(due_at,)] = bot.query("SELECT max(due_at) FROM jobs WHERE status = 'due'")
    await asyncio.sleep(max(0.1, due_at / 1000 - time.time()))
    jobs = "SELECT target, case_id FROM jobs WHERE status = 'due' AND name = ? AND community = ?"
    left = {}
    for its in both:
        deletions = bot.query(jobs, "delete", its.id)
        left[its] = {message for message, _ in deletions}, {case for _, case in deletions}
        its.standin.recover()
    return idle, *await _time_actions(bot, left, members.start)


async def _hold_up_actions(bot, both, members):
    """Leave a ban in force, and deletions that have failed, for which their warnings wait."""
    for its in both:
        its.fail_removals()
        banned, *offenders = its.members[members]
        its.say(banned, "examplecurse")
        for number, member in enumerate(offenders * _EACH):
            its.say(member, f"examplecoin {number}")

    def are_held_up():
        names = [name for name, _ in bot.unfinished_jobs()]
        are_stored = names.count("delete") == names.count("warn") == len(both) * _OFFENDERS * _EACH
        are_banned = all(its.is_banned(its.members[members.start]) for its in both)
        return are_stored and are_banned and "ban" not in names

    await _require(are_held_up, "The bot did not store the actions that were to be held up.")


async def _time_actions(bot, left, banned):
    """Start the bot, and time the first and last call that does some of what is `left`."""

    def count_undone():
        return sum(
            len(messages - its.deleted())
            + len(cases - cases_named(its.warnings()).keys())
            + its.is_banned(its.members[banned])
            for its, (messages, cases) in left.items()
        )

    def note_call(_name):
        reached.setdefault(count_undone(), time.monotonic() - began)

    began, reached = time.monotonic(), {count_undone(): 0}
    for its in left:
        its.standin.before_answering = note_call
    await bot.start()
    await _require(lambda: 0 in reached and not bot.unfinished_jobs(), "Actions were left undone.")
    _, first, *_ = reached.values()
    return first, reached[0]


async def _require(predicate, otherwise):
    if not await until(predicate, 60):
        raise TimeoutError(otherwise)
