"""The interface between a plugin's context and the running bot."""

from abc import ABC, abstractmethod
from datetime import datetime

from modbot.plugins.settings import Settings
from modbot.plugins.storage import StorageBackend
from modbot.values.cards import Card
from modbot.values.cases import Case
from modbot.values.chat import Message
from modbot.values.decisions import Order
from modbot.values.events import Joined
from modbot.values.record import Record
from modbot.values.verdicts import Verdict


class Services(StorageBackend, ABC):
    """The storage backend of a running bot, with all else that `Context` asks of it."""

    @abstractmethod
    def post(
        self, plugin: str, community: str, room: str, card: Card, drop_in_raid: bool
    ) -> None: ...

    @abstractmethod
    def tell(self, plugin: str, community: str, member: str, card: Card) -> None: ...

    @abstractmethod
    def settings_in(self, plugin: str, community: str) -> Settings | None: ...

    @abstractmethod
    def alert(self, problem: str) -> None: ...

    @abstractmethod
    async def record(self, community: str, member: str) -> Record: ...

    @abstractmethod
    async def sanction(
        self, plugin: str, about: Message, order: Order, reason: str
    ) -> Case | None: ...

    @abstractmethod
    async def report(
        self, plugin: str, about: Message, verdict: Verdict, join: Joined | None
    ) -> None: ...

    @abstractmethod
    async def later(
        self, plugin: str, community: str, due_at: datetime, function: str, data: str, member: str
    ) -> None: ...
