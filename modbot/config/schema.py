"""The keys of `modbot.yaml`."""

from collections import Counter
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, field_validator

from modbot.config.document import Location
from modbot.config.listener_settings import (
    DashboardSettings,
    MonitoringSettings,
    VerificationSettings,
)
from modbot.config.locales.catalogue import LANGUAGES, Language, placeholders, sentences_in
from modbot.config.plugin_specs import (
    ActionSpecs,
    AdapterSpecs,
    DetectorSpecs,
    FeatureSpecs,
    ProviderSpec,
)
from modbot.config.serve import ServeSettings
from modbot.plugins.network_fields import BizTypeName
from modbot.plugins.registry import plugin_names
from modbot.plugins.settings import Duration, Settings, Several, any_case, unknown
from modbot.policy.challenge_settings import ChallengeSettings, GateMode
from modbot.policy.libraries.settings import LibrarySettings, LinkSettings
from modbot.policy.limits import ZoneName
from modbot.policy.rules import Exempt, Ladder, Mode, Orders, Rule
from modbot.policy.tidy_settings import Tidy, TidySettings
from modbot.proxy import proxy_address

Preset = Literal["relaxed", "balanced", "strict", "none"]


def address(value: str) -> str:
    platform, _, rest = value.strip().partition(":")
    if not rest.strip():
        raise ValueError("expected the platform and the id, as in discord:123 or telegram:-100123")
    if platform.lower() not in plugin_names("adapter"):
        raise unknown("platform", platform, plugin_names("adapter"))
    return f"{platform.lower()}:{rest.strip()}"


Address = Annotated[str, AfterValidator(address)]


def database_at(given: str, folder: Path) -> Path | str:
    """A file's path, or a server's URL. The error never quotes it: it may hold a password."""
    scheme, is_url, _ = given.strip().partition("://")
    if is_url and scheme.lower() not in ("postgresql", "postgres", "postgresql+asyncpg"):
        raise ValueError("expected the path of a SQLite file, or a postgresql:// URL")
    return given.strip() if is_url else folder / Path(given).expanduser()


class Layer(Settings):
    """The policy keys, which the top level, a community and a room can each set."""

    extends: Annotated[Preset, any_case("relaxed", "balanced", "strict", "none")] = "balanced"
    """The preset."""
    mode: Mode = "enforce"
    """`shadow` records and reports, and acts on nobody."""
    language: Annotated[Language, any_case(*LANGUAGES)] = "en"
    """Of what the bot says in chat."""
    timezone: ZoneName = "UTC"
    """Of rules' `hours`, such as `Europe/Berlin`."""
    notices: dict[str, str] = Field(default_factory=dict)
    """Your own sentences, by catalogue key."""
    biz_type: BizTypeName | None = None
    """Sent to providers as `BizType`."""
    providers: Several[ProviderSpec] = ()
    """The first that answers gives the verdict. `local` is the last resort."""
    detectors: DetectorSpecs = Field(default_factory=dict)
    """Each detector's settings by its name, or `off`."""
    features: FeatureSpecs = Field(default_factory=dict)
    """Plugins of commands, listeners and timers: each one's settings by its name, `on` or `off`."""
    libraries: dict[str, LibrarySettings] = Field(default_factory=dict)
    """Your own lists, by name."""
    links: LinkSettings = Field(default_factory=LinkSettings)
    rules: Several[Rule] = ()
    """Tried before the preset's."""
    ladder: Ladder = Field(default_factory=Ladder)
    gate: GateMode = "off"
    """Which newcomers must solve a challenge. `balanced` and `strict` set `risky`."""
    challenge: ChallengeSettings = Field(default_factory=ChallengeSettings)
    exempt: Exempt = Field(default_factory=Exempt)
    tidy: Tidy = Field(default_factory=TidySettings)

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
    """Where cases go for moderators."""


class CommunityLayer(RoomLayer):
    """What differs in one community."""

    log_room: str | None = None
    """Where each thing done gets a line.

    Lines wait while the bot has actions to carry out, and then share a message. With over 60
    waiting, like ones are summed up. One that cannot be posted is kept, encrypted, for a day.
    """
    rooms: dict[str, RoomLayer] = Field(default_factory=dict)
    """Any policy key, for one room."""


class Example(Settings):
    """A text, and the actions that it must get. `validate` and every reload check it."""

    text: str
    """What a member might write."""
    actions: Orders = ()
    """All that it must get."""
    community: Address | None = None
    """Judge it under this community's settings."""
    room: str | None = None
    """And under this room's."""
    author: Annotated[Literal["newcomer", "regular"], any_case("newcomer", "regular")] = Field(
        "regular", alias="as"
    )
    """Whose it is: a `regular`'s, or a `newcomer`'s first message."""


class ConfigFile(Layer):
    """The whole file."""

    database: str = Field("modbot.db", min_length=1, repr=False)
    """A SQLite file, or a `postgresql://` URL.

    SQLite must be 3.35 or later. In a URL, write a password's `@` as `%40`. libpq's options for
    TLS, `connect_timeout`, `application_name` and `options` apply, other drivers' are ignored, and
    an unknown one is refused. The driver has no channel binding, so `channel_binding=require`
    connects with a warning: use `sslmode=verify-full&sslrootcert=system`.
    """
    proxy: Annotated[str, AfterValidator(proxy_address)] | None = Field(None, repr=False)
    """An `http://` or `socks5://` address, for every connection out.

    PostgreSQL does not use it. The proxy looks up the names. In a password, write `/`, `?` and `#`
    as `%2F`, `%3F` and `%23`. Without this key, `HTTPS_PROXY` or `HTTP_PROXY` applies, and then
    `ALL_PROXY`, in either letter case, from the environment or `.env`. Either way `NO_PROXY` lists
    what to reach directly, such as `localhost` for a `guard` model. Providers and actions follow a
    change at once, and the platforms and Tianyu after a restart.
    """
    retention: Duration = timedelta(days=30)
    """How long a case keeps its text."""
    only_communities: Several[Address] = ()
    """If given, the bot works only in these."""
    chat_settings: Annotated[Literal["on", "off"], any_case("on", "off")] = "on"
    """`off` ignores and refuses the settings that a community's admins make from chat.

    It deletes none. They are one unencrypted JSON document for each community, which follows a
    group to its new id and can name no file, variable, plugin, provider or address. Each of its
    four lists holds 500 entries of 100 characters. It holds 50 rules in 20,000 characters, with
    built-in actions other than `webhook`, no link in `say` and no `provider` in `when`. The last 50
    versions can be restored. A value that a later release refuses is left out, with a warning.
    """
    operator_room: Address | None = None
    """Where faults and new communities are posted.

    Write `discord:CHANNEL` or `telegram:CHAT`.
    """
    platforms: AdapterSpecs = Field(default_factory=dict)
    """Each adapter's settings. Left out, each that has a token runs."""
    actions: ActionSpecs = Field(default_factory=dict)
    """Each action's settings."""
    communities: dict[Address, CommunityLayer] = Field(default_factory=dict)
    """Any policy key, for one community."""
    plugins: Several[str] = ()
    """`.py` files to load."""
    examples: Several[Example] = ()
    serve: ServeSettings = Field(default_factory=ServeSettings)
    dashboard: DashboardSettings | None = None
    verification: VerificationSettings | None = None
    monitoring: MonitoringSettings | None = None
    log_format: Annotated[Literal["text", "json"], any_case("text", "json")] = "text"
    """Of `run` and `serve`. `json` writes one object a line."""

    @field_validator("database")
    @classmethod
    def _a_file_or_a_server(cls, database: str) -> str:
        database_at(database, Path())
        return database

    @field_validator("communities", mode="before")
    @classmethod
    def _each_once(cls, communities: object) -> object:
        keys = communities if isinstance(communities, dict) else ()
        counts = Counter("".join(key.lower().split()) for key in keys)
        if twice := [name for name, count in counts.items() if count > 1]:
            raise ValueError(f"{twice[0]} is given twice")
        return communities

    def layers(self) -> Iterator[tuple[Location, Layer]]:
        """Every layer, with where it stands in the file."""
        yield (), self
        for name, community in self.communities.items():
            yield ("communities", name), community
            for key, room in community.rooms.items():
                yield ("communities", name, "rooms", key), room
