"""The `kills` part: the bot is killed again and again while chat goes on."""

import asyncio
import contextlib
import itertools
import random
from collections import Counter

from tests.standins.openai import OpenAIStandIn
from tools.bench.bot_process import BotProcess, until
from tools.bench.chat import made_up_word, written_lines
from tools.bench.communities import communities, config_for
from tools.bench.kill_counts import MUTED_AT, Observed, Sent, StoredCase, cases_named, count_faults

_BLOCKED_WORD, _FLAGGED_WORD = "examplecoin", "examplecurse"
_POLICY = f"""
libraries: {{banned: {{words: [{_BLOCKED_WORD}]}}}}
ladder: {{steps: [{{at: {MUTED_AT}, do: [{{mute: 1d}}, escalate]}}]}}
"""
_PROVIDER_DELAY = 0.4  # Seconds. Long enough that the bot has to keep the message meanwhile.
_WORDS = (_BLOCKED_WORD, _FLAGGED_WORD, None, None, None, None)
_REGULARS = 100
_MOMENTS = {"during start-up": 3, "while running": 4, "at a call": 3}  # With their weights.
# Times are in start-ups, as measured before the kills, so that a slower machine gets the same work.
_RATE = 12  # Messages in each community.
_MEDIAN_LIFE, _LONGEST_LIFE = 0.25, 3  # After connecting.
_MOST_FOR_A_KILL = 10
_LONGEST_STANDSTILL = (
    60  # Seconds. Warnings go out at the platform's pace, so a backlog takes long.
)


class Chat:
    """The messages of one community, and the posts there that a kill parted from their record."""

    def __init__(self, community):
        self.community = community
        self.sent = []
        self.unrecorded = Counter()
        self._draw = random.Random(community.name)
        self._lines = written_lines()
        self._offenders = itertools.chain.from_iterable(
            [member] * self._draw.randint(1, MUTED_AT) for member in community.members[_REGULARS:]
        )

    def say(self, word):
        """An offender's message with that word or, for None, a regular's ordinary one."""
        draw = self._draw
        if word:
            member, text = next(self._offenders), f"{made_up_word(draw)} {word}"
        else:
            member, text = draw.choice(self.community.members[:_REGULARS]), draw.choice(self._lines)
        number = self.community.say(member, text, room=draw.randrange(2))
        self.sent.append(Sent(number, str(member.id), is_bad=bool(word)))

    async def go_on(self, start_up):
        while True:
            await asyncio.sleep(self._draw.expovariate(_RATE / start_up))
            self.say(self._draw.choice(_WORDS))

    def is_clean(self):
        return {message.id for message in self.sent if message.is_bad} <= self.community.deleted()

    def posts(self):
        its = self.community
        return {"warn": its.warnings(), "escalate": its.cards(), "notice": its.private_notices()}

    def note_kill(self, unfinished):
        named = {job: cases_named(texts) for job, texts in self.posts().items()}
        for job, case in unfinished:
            if job in named:
                self.unrecorded[job, case] = named[job][case]

    def observed(self, bot):
        its = self.community
        cases = "SELECT id, message, member, strikes FROM cases WHERE community = ?"
        mutes = (
            "SELECT member FROM jobs JOIN cases ON cases.id = case_id "
            "WHERE name = 'mute' AND cases.community = ?"
        )
        return Observed(
            cases=[StoredCase(*row) for row in bot.query(cases, its.id)],
            mute_jobs=[member for (member,) in bot.query(mutes, its.id)],
            deleted=its.deleted(),
            muted=its.muted(),
            mute_calls=its.mute_calls(),
            posts=self.posts(),
        )


async def measure_kills(folder, count):
    patience = _MOST_FOR_A_KILL * count
    async with (
        communities(_REGULARS + 100 + patience * _RATE // 4) as both,
        _slow_provider() as providers,
    ):
        chats = [Chat(each) for each in both]
        async with BotProcess(folder, config_for(both, _POLICY + providers)) as bot:
            start_up = await _first_start(bot, chats)
            async with asyncio.timeout(patience * start_up), asyncio.TaskGroup() as tasks:
                chatting = [tasks.create_task(chat.go_on(start_up)) for chat in chats]
                kills = await _kill_repeatedly(bot, chats, count, start_up)
                for task in chatting:
                    task.cancel()
            await bot.start()
            await bot.connected()
            await _finish(bot, chats)
            await bot.killed()
            faults = (_faults(chat, bot) for chat in chats)
            return [_work_met(kills, count), *faults, work_left(bot), _integrity(bot)]


@contextlib.asynccontextmanager
async def _slow_provider():
    """Yields the `providers` key. Only this provider knows the flagged word."""
    async with OpenAIStandIn(delay=_PROVIDER_DELAY) as service:
        service.flag(_FLAGGED_WORD, "hate")
        # At either limit `local` would judge in its place, and let the word pass.
        limits = {"rate_limit": 1000, "timeout": "60s"}
        yield f"providers: {[{'use': 'openai', **limits, **service.settings}]}"


async def _first_start(bot, chats):
    """Returns the seconds of a start. On Discord, nothing from before the first is caught up."""
    await bot.timed_start()
    if not await _finish(bot, chats):
        raise TimeoutError("The bot leaves bad messages standing even before any kill.")
    await bot.killed()
    seconds = []
    for _ in range(3):
        seconds.append(await bot.timed_start())
        await bot.killed()
    return min(seconds)


async def _finish(bot, chats):
    """Returns whether it did all that was left. Two last messages show that it has read all."""

    def is_done():
        is_clean = all(chat.is_clean() for chat in chats)
        return is_clean and not (bot.count_kept_messages() or bot.unfinished_jobs())

    for chat in chats:
        chat.say(_BLOCKED_WORD)
        chat.say(_FLAGGED_WORD)
    ended, before = "SELECT count(*) FROM jobs WHERE status != 'due'", None
    while (now := bot.query(ended)) != before:
        if await until(is_done, _LONGEST_STANDSTILL):
            return True
        before = now
    return False


async def _kill_repeatedly(bot, chats, count, start_up):
    """Returns how many kills came at each kind of moment, and left each kind of work."""
    draw, kills = random.Random(1), Counter()
    both = [chat.community for chat in chats]
    for _ in range(count):
        [moment] = draw.choices(list(_MOMENTS), _MOMENTS.values())
        await bot.start()
        if moment == "during start-up":
            await asyncio.sleep(draw.uniform(0, start_up))
        elif moment == "while running":
            await bot.connected()
            life = min(_MEDIAN_LIFE * draw.lognormvariate(0, 1), _LONGEST_LIFE)
            await asyncio.sleep(life * start_up)
        elif not await _kill_at_call(bot, draw.choice(both), draw.randint(1, 5), start_up):
            moment = "while running"
        await bot.killed()
        await asyncio.sleep(0.02)  # For the stand-ins to take the calls that were on their way.
        both[0].standin.gateway.sessions.clear()  # Or each event is written out for every dead one.
        unfinished, kept = bot.unfinished_jobs(), bot.count_kept_messages()
        for chat in chats:
            chat.note_kill(unfinished)
        kills.update({moment: 1, "job": bool(unfinished), "kept": bool(kept)})
    return kills


async def _kill_at_call(bot, community, nth, start_up):
    """Kill it once the platform has acted on a call, before the answer. False if none came."""
    calls, came = itertools.count(1), asyncio.Event()

    def before_answering(name):
        if name in community.actions and next(calls) == nth:
            bot.kill()
            came.set()

    community.standin.before_answering = before_answering
    with contextlib.suppress(TimeoutError):
        await asyncio.wait_for(came.wait(), (1 + _LONGEST_LIFE) * start_up)
    community.standin.before_answering = lambda name: None
    return came.is_set()


def _work_met(kills, count):
    moments = ", ".join(f"{kills[moment]} {moment}" for moment in _MOMENTS)
    figure = f"{moments}; {kills['job']} left a job unfinished, and {kills['kept']} a kept message"
    return f"{count} kills", figure, "some of each", bool(kills["job"] and kills["kept"])


def _faults(chat, bot):
    observed, community = chat.observed(bot), chat.community
    faults = strict = count_faults(chat.sent, observed, Counter())
    bad, muted = sum(message.is_bad for message in chat.sent), len(observed.muted)
    what = (
        f"{community.name}, {bad} bad and {len(chat.sent) - bad} ordinary messages, {muted} mutes"
    )
    if not community.has_idempotency_key:
        faults = count_faults(chat.sent, observed, chat.unrecorded)
    figure = ", ".join(f"{count} {fault}" for fault, count in faults.items())
    if repeats := Counter(strict) - Counter(faults):
        apart = ", ".join(f"{count} {fault}" for fault, count in repeats.items())
        figure += f". Apart from those, by a kill between a post and its record: {apart}"
    return what, figure, "none", not any(faults.values())


def work_left(bot):
    jobs, kept = len(bot.unfinished_jobs()), bot.count_kept_messages()
    figure = f"{jobs} unfinished jobs, {kept} kept messages"
    return "Left in the database at the end", figure, "none", not (jobs or kept)


def _integrity(bot):
    found = [*bot.query("PRAGMA integrity_check"), *bot.query("PRAGMA foreign_key_check")]
    figure = "; ".join(" ".join(map(str, row)) for row in found)
    return "The database's integrity check", figure, "ok", figure == "ok"
