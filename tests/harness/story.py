"""The steps of a random story on a `ModelPlatform`, beside a record of what was decided."""

import itertools
import random
from dataclasses import dataclass
from datetime import datetime

from modbot import FOREVER, Community, Invocation, Joined
from modbot.moderation.forgetting import forget_member
from modbot.moderation.gate.question import question_of
from modbot.store.store import Store
from modbot.testing import member, message
from tests.harness.model_platform import CALLS, FAULTS

COMMUNITY = Community(id="model:test", name="Test")
PEOPLE = ("101", "102")

# Time passes in whole minutes, and no length is one, so nothing ends at the moment of a check.
CONFIG = """
platforms: {model: {}}
providers: [dictated]
detectors: {flood: off, repeats: off, surge: off}
communities: {"model:test": {review_room: review}}
ladder: {steps: []}
rules:
  - {name: spam, when: {label: Ad}, do: [delete, warn, {mute: 86430s}, escalate], provisional: true}
  - {name: abuse, when: {label: Abuse}, do: [delete, {mute: 7230s}], strikes: 1}
  - {name: porn, when: {label: Porn}, do: [delete, {ban: 10830s}], strikes: 1}
"""
_TEXTS = ("hello", "Ad/Promotion 75", "Ad/Promotion 75", "Abuse/Insult 95", "Porn/Explicit 95")
_ORDERS = ("mute 1830s", "mute 3456030s", "ban 3630s", "ban", "kick", *["unmute", "unban"] * 2)
_DECISIONS = (
    "pardon",
    "pardon",
    "appeals accept",
    "appeals reject",
    "queue confirm",
    "queue dismiss",
)


@dataclass
class Decided:
    """A mute or a ban that was ordered."""

    case: int
    member: str
    kind: str
    until: datetime
    stands: bool = True


class Story:
    """One story. Its steps are the methods named in `STEPS`."""

    STEPS = (
        *["say", "order", "decide", "fail"] * 4,
        *["come_or_go"] * 3,
        *["appeal", "wait", "verify"] * 2,
        *["forget", "restart"],
    )

    def __init__(self, seed, platform, start_bot, database):
        self.random, self.platform, self.clock = random.Random(seed), platform, platform.clock
        self._start_bot, self._database = start_bot, database
        self._numbers = itertools.count()
        self.gate = self.random.choice(["always", "always", "off"])
        self.decided, self.cases, self.forgotten, self.log = {}, {}, set(), []

    async def start(self):
        self.bot = await self._start_bot(f"{CONFIG}gate: {self.gate}")
        self.adapter = self.bot.platforms.adapters["model"]

    async def step(self):
        name, who = self.random.choice(self.STEPS), self.random.choice((PEOPLE[0], *PEOPLE))
        self.log.append(f"{name} {who}:")
        await getattr(self, name)(who)
        await self.follow()

    async def say(self, who, text=None):
        """Returns whether it stayed up, or None if they cannot write."""
        if not self.platform.people[who].present or self.platform.in_force(who):
            return None
        text = f"{text or self._choose(_TEXTS)} text {self.random.getrandbits(99):x}"
        sent = message(text, author=who, community=COMMUNITY, sent_at=self.clock.now())
        await self.adapter.host.handle(sent)
        await self.bot.idle()
        return sent.id not in self.adapter.chat.deleted

    async def order(self, who):
        name, _, length = self._choose(_ORDERS).partition(" ")
        if self.random.random() < 0.4:
            self._break(name)
        await self.command("mod", f"{name} {who} {length}")
        if name in ("unmute", "unban"):
            for each in self.decided.values():
                each.stands &= (each.member, f"un{each.kind}") != (who, name)
        if name == "unmute":
            assert not await self.challenge(who)

    async def decide(self, who):
        if number := self._recent_case(who):
            await self.command("mod", f"{self._choose(_DECISIONS)} {number}")

    async def appeal(self, who):
        if number := self._recent_case(who):
            await self.command(who, f"appeal {number} a mistake")

    async def fail(self, _):
        for call in self.random.sample(CALLS, 2):
            self._break(call)

    async def come_or_go(self, who):
        person = self.platform.people[who]
        if person.present:
            person.present = False
        else:
            await self.join(who)
        self.log[-1] += f" present={person.present}"

    async def join(self, who):
        if "ban" not in self.platform.in_force(who):
            self.platform.people[who].present = True
            self.clock.skip(minutes=1)
            joined = Joined(
                community=COMMUNITY, member=member(who), at=self.clock.now(), room=message().room
            )
            await self.adapter.host.handle(joined)

    async def wait(self, _):
        self.clock.skip(minutes=self._choose([1, 1, 1, 1, 3, 3, 11, 11, 70, 1500, 42_000]))

    async def verify(self, who, *, right=None):
        for _ in range(3):
            if (held := await self.challenge(who)) and held.state == "open":
                right = self._choose([True, True, False]) if right is None else right
                answer = (question_of(held).answer + (not right)) % 10
                await self.command(who, f"verify {held.case_id} {answer}")

    async def forget(self, who):
        """Through a connection of its own, as `modbot forget` does."""
        if is_stopped := self._choose([True, False]):
            await self.bot.stop()
        store = await Store.open(self._database, self.bot.store.vault)
        for case in await store.read(lambda tx: tx.cases.of_member("model:", who)):
            self.forgotten.add(case.id)
            for job in case.jobs:
                if job.id in self.decided and job.status == "due":
                    self.decided[job.id].stands = False
        await store.write(lambda tx: forget_member(tx, "model", who, self.clock.now()))
        await store.aclose()
        if is_stopped:
            await self.start()
        assert not await self.challenge(who)

    async def restart(self, _):
        await self.bot.stop()
        self.gate = self._choose(["always", "off"])
        await self.start()
        if self.gate == "off":
            for held in filter(None, [await self.challenge(who) for who in PEOPLE]):
                assert self.cases[held.case_id].status == "confirmed"

    async def command(self, caller, line):
        async def respond(card):
            pass

        name, _, text = line.strip().partition(" ")
        self.log[-1] += f" /{line}"
        await self.adapter.host.handle(
            Invocation(
                id=str(next(self._numbers)),
                platform="model",
                command=name,
                text=text,
                caller=member(caller),
                community=COMMUNITY,
                room=message().room,
                discreet=True,
                respond=respond,
            )
        )
        await self.bot.idle()

    async def challenge(self, who):
        found = await self.bot.store.read(lambda tx: tx.challenges.unpassed("model", who))
        return found[0] if found else None

    async def follow(self):
        """Note what has been decided since, going by the cases and never by the holds."""
        await self.bot.idle()
        for case in await self.bot.cases():
            if case.id in self.forgotten:
                continue
            before, self.cases[case.id] = self.cases.get(case.id), case
            for job in case.jobs:
                if job.kind.imposes in ("mute", "ban"):
                    until = job.created_at + job.order.length if job.order.length else FOREVER
                    new = Decided(case.id, case.member, job.order.name, until)
                    is_over = case.is_void or (case.provisional and case.status != "open")
                    decided = self.decided.setdefault(job.id, new)
                    decided.stands &= not (is_over or job.status == "failed")
            is_cleared = case.provisional and case.status in ("dismissed", "overturned")
            if is_cleared and before.status != case.status:
                for each in self.decided.values():
                    each.stands &= not (each.member == case.member and self._waits(each))

    def expected(self, who, kind):
        """When the sanction should end, or None."""
        ends = [
            x.until for x in self.decided.values() if x.stands and (x.member, x.kind) == (who, kind)
        ]
        return max((end for end in ends if end > self.clock.now()), default=None)

    def _break(self, call):
        self.platform.faults[call] = [self._choose(FAULTS)] * self.random.randint(1, 3)
        self.log[-1] += f" in {call} x{len(self.platform.faults[call])};"

    def _waits(self, decided):
        return self.cases[decided.case].provisional and decided.case not in self.forgotten

    def _recent_case(self, who):
        theirs = [n for n, x in self.cases.items() if x.member == who and n not in self.forgotten]
        return self.random.choice(theirs[-3:]) if theirs else None

    def _choose(self, options):
        choice = self.random.choice(options)
        self.log[-1] += f" {choice}"
        return choice
