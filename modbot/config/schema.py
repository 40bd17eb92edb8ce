"""The keys of `modbot.yaml`."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, field_validator

from modbot.config.document import Location
from modbot.config.plugins import ActionUses, AdapterUses, DetectorUses, ProviderUse
from modbot.config.serve import BizTypeName, Serve
from modbot.libraries.settings import LibrarySettings, LinkSettings
from modbot.plugins.registry import plugin_names
from modbot.plugins.settings import Duration, Settings, Several, any_case, unknown
from modbot.policy.gate import ChallengeSettings, GateMode
from modbot.policy.rules import Exempt, Ladder, Mode, Orders, Rule
from modbot.wording.catalogue import LANGUAGES, Language, placeholders, sentences_in

Preset = Literal["relaxed", "balanced", "strict", "none"]


def address(value: str) -> str:
    platform, _, rest = value.strip().partition(":")
    if not rest.strip():
        raise ValueError("expected the platform and the id, as in discord:123 or telegram:-100123")
    if platform.lower() not in plugin_names("adapter"):
        raise unknown("platform", platform, plugin_names("adapter"))
    return f"{platform.lower()}:{rest.strip()}"


Address = Annotated[str, AfterValidator(address)]


class Layer(Settings):
    """The policy keys, which the top level, a community and a room can each set."""

    extends: Annotated[Preset, any_case("relaxed", "balanced", "strict", "none")] = "balanced"
    mode: Mode = "enforce"
    language: Annotated[Language, any_case(*LANGUAGES)] = "en"
    notices: dict[str, str] = Field(default_factory=dict)
    biz_type: BizTypeName | None = None
    providers: Several[ProviderUse] = ()
    detectors: DetectorUses = Field(default_factory=dict)
    libraries: dict[str, LibrarySettings] = Field(default_factory=dict)
    links: LinkSettings = Field(default_factory=LinkSettings)
    rules: Several[Rule] = ()
    ladder: Ladder = Field(default_factory=Ladder)
    gate: GateMode = "off"
    challenge: ChallengeSettings = Field(default_factory=ChallengeSettings)
    exempt: Exempt = Field(default_factory=Exempt)

    @field_validator("notices")
    @classmethod
    def _known_sentences(cls, notices: dict[str, str]) -> dict[str, str]:
        built_in = sentences_in("en")
        for key, sentence in notices.items():
            if key not in built_in:
                raise unknown("notice", key, built_in, at=key)
            known = placeholders(built_in[key])
            for name in placeholders(sentence) - known:
                raise unknown("placeholder", name, sorted(known), at=key)
        return notices

    @field_validator("rules")
    @classmethod
    def _distinct_names(cls, rules: tuple[Rule, ...]) -> tuple[Rule, ...]:
        names = [rule.name for rule in rules]
        if twice := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"two rules are named '{twice[0]}'")
        return rules


class RoomLayer(Layer):
    """What differs in one room."""

    review_room: str | None = None


class CommunityLayer(RoomLayer):
    """What differs in one community."""

    rooms: dict[str, RoomLayer] = Field(default_factory=dict)


class Example(Settings):
    """A text, and the actions that it must get. `validate` and every reload check it."""

    text: str
    actions: Orders = ()
    community: Address | None = None
    room: str | None = None


class ConfigFile(Layer):
    """The whole file."""

    database: str = Field("modbot.db", min_length=1, repr=False)
    retention: Duration = timedelta(days=30)
    only_communities: Several[Address] = ()
    operator_room: Address | None = None
    platforms: AdapterUses = Field(default_factory=dict)
    actions: ActionUses = Field(default_factory=dict)
    communities: dict[Address, CommunityLayer] = Field(default_factory=dict)
    examples: Several[Example] = ()
    serve: Serve = Field(default_factory=Serve)

    @field_validator("database")
    @classmethod
    def _a_file(cls, database: str) -> str:
        if "://" in database:
            raise ValueError("expected the path of a SQLite file")
        return database

    def layers(self) -> Iterator[tuple[Location, Layer]]:
        """Every layer, with where it stands in the file."""
        yield (), self
        for name, community in self.communities.items():
            yield ("communities", name), community
            for key, room in community.rooms.items():
                yield ("communities", name, "rooms", key), room
