"""The parts of a config that name a plugin, checked against that plugin's own settings model."""

import functools
import hashlib
import json
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from pydantic import Field, PlainValidator, SecretStr, ValidationInfo, create_model

from modbot.clock import Clock
from modbot.errors import InputError
from modbot.plugins.base import Kind, Plugin
from modbot.plugins.context import FunctionPlugin
from modbot.plugins.registry import load_plugin, plugin_names
from modbot.plugins.services import Services
from modbot.plugins.settings import Settings, any_case, unknown
from modbot.plugins.storage import Storage, StorageBackend
from modbot.proxy import Proxy

SWITCHED_KINDS: tuple[Kind, ...] = ("detector", "feature")
"""The kinds that any layer can switch `on` or `off`."""


class ProviderOptions(Settings):
    """What any provider can be given beside its own settings."""

    ask: Annotated[Literal["always", "on_review"], any_case("always", "on_review")] = "always"
    """`on_review` makes it a second opinion.

    It is then asked only when the first provider's gravest verdict is Review. Its answer replaces
    the doubt, unless it fails or has no category for it: `openai` and `guard` have none for
    adverts, `guard` none for insults, and no service one for another's `Custom`. It never overrules
    your libraries or `local`'s `SelfHarm`.
    """
    daily_budget: int | None = Field(None, ge=0)
    """The most calls in a day (UTC).

    It counts texts and images for each endpoint and key, without parts, retries and calls that
    never went out. After that the next provider judges, and the operator is told. `run` saves the
    count each minute; `serve` keeps its own in memory.
    """
    pseudonymise: bool = False
    """Whether members' ids and names are replaced before they leave.

    Mentions and `@handles` get a stable keyed alias too. Other names in the text, the ids of the
    room and message, and images go as they are.
    """
    images: bool = True
    """Whether it gets images, if it takes them."""


@dataclass(frozen=True, eq=False)
class PluginSpec:
    """A plugin with its settings, ready to be built."""

    name: str
    plugin: Any
    settings: Settings
    options: ProviderOptions = field(default_factory=ProviderOptions)
    proxy: Proxy = Plugin.proxy

    @functools.cached_property
    def identity(self) -> str:
        """Equal for the same plugin with the same settings, in any room and after a reload."""
        dumped = json.dumps(self.settings.model_dump(), default=_plain_value, sort_keys=True)
        whole = f"{id(self.plugin)} {self.name} {dumped} {hash(self.proxy)}"
        return hashlib.sha256(whole.encode()).hexdigest()

    @functools.cached_property
    def account(self) -> str:
        """Whose budget a call spends: the same for one endpoint and key, also after a restart."""
        own = sorted(
            (k, _plain_value(v))
            for k, v in self.settings
            if k == "endpoint" or isinstance(v, SecretStr)
        )
        return f"budget {hashlib.sha256(repr(own).encode()).hexdigest()[:8]}"

    @property
    def takes_images(self) -> bool:
        return bool(self.plugin.takes_images) and self.options.images

    @functools.cached_property
    def is_built_in(self) -> bool:
        """False for one of `contrib`, which gets the checks and time limits of any plugin."""
        module = str(self.plugin.__module__)
        return module.startswith("modbot.") and not module.startswith("modbot.contrib.")

    def build(self, clock: Clock, storage_backend: StorageBackend | None = None) -> Any:
        """Create the plugin. Without `storage_backend`, what it stores stays in memory."""
        # In two steps, so that `__init__` can use the proxy without taking another argument.
        plugin = self.plugin.__new__(self.plugin)
        if isinstance(self.plugin.proxy, Proxy):  # Or else it has its own use for the name.
            plugin.proxy = self.proxy
        plugin.__init__(self.settings, clock)
        if isinstance(plugin, FunctionPlugin):
            plugin.name = self.name
            plugin.services = storage_backend if isinstance(storage_backend, Services) else None
        if storage_backend:
            plugin._storage_in = functools.partial(
                Storage, storage_backend, f"{plugin.kind} {self.name}"
            )
        return plugin


def _plain_value(value: object) -> str:
    return value.get_secret_value() if isinstance(value, SecretStr) else repr(value)


def with_defaults(kind: Kind, name: str, proxy: Proxy = Plugin.proxy) -> PluginSpec:
    """Return the spec of a plugin with its default settings."""
    plugin = load_plugin(kind, name)
    return PluginSpec(name, plugin, plugin.settings_model(), proxy=proxy)


def _proxy_in(info: ValidationInfo) -> Proxy:
    proxy: Proxy = (info.context or {}).get("proxy", Plugin.proxy)
    return proxy


def _find(kind: Kind, name: str, at: str) -> Any:
    if name not in plugin_names(kind):
        raise unknown(kind, name, plugin_names(kind), at=at)
    try:
        return load_plugin(kind, name)
    except InputError as error:
        raise ValueError(str(error)) from None


def _provider(entry: Any, info: ValidationInfo) -> PluginSpec:
    settings = dict(entry) if isinstance(entry, dict) else {"use": entry}
    if not isinstance(name := settings.pop("use", None), str):
        raise ValueError("say which provider this is, such as `use: local`")
    plugin = _find("provider", name, at="use")
    known = [*plugin.settings_model.model_fields, *ProviderOptions.model_fields]
    for key in settings.keys() - known:
        raise unknown("key", key, known, at=key)
    options = ProviderOptions.model_validate(
        {k: settings.pop(k) for k in ProviderOptions.model_fields if k in settings}
    )
    own = plugin.settings_model.model_validate(settings, context=info.context)
    return PluginSpec(name, plugin, own, options, _proxy_in(info))


def _by_name(kind: Kind) -> PlainValidator:
    def validate(section: Any, info: ValidationInfo) -> dict[str, PluginSpec | None]:
        if not isinstance(section, dict):
            raise ValueError(f"expected each {kind}'s name as a key, with its settings below it")
        plugins = {name: _find(kind, name, at=name) for name in section}
        words = {n: str(section[n]).lower() for n in section if kind in SWITCHED_KINDS}
        off = [name for name, word in words.items() if word in ("off", "false")]
        section = section | {name: None for name, word in words.items() if word in ("on", "true")}
        section = {name: settings for name, settings in section.items() if name not in off}
        variables = (info.context or {}).get("variables", {})
        given = {name: _with_token(plugins[name], section[name], variables) for name in section}
        # One model for the section, so that an error's location includes the plugin's name.
        fields: dict[str, Any] = {
            f"plugin_{name}": (plugin.settings_model, Field(alias=name))
            for name, plugin in plugins.items()
            if name in section
        }
        checked = create_model("Section", **fields).model_validate(given, context=info.context)
        specs = {
            n: PluginSpec(n, plugins[n], getattr(checked, f"plugin_{n}"), proxy=_proxy_in(info))
            for n in section
        }
        return {**specs, **dict.fromkeys(off)}

    return PlainValidator(validate, json_schema_input_type=dict[str, Any])


def _with_token(plugin: Any, settings: Any, variables: dict[str, str]) -> Any:
    token = variables.get(getattr(plugin, "token_variable", None) or "")
    if token and isinstance(settings, dict | None) and not (settings or {}).get("token"):
        return {**(settings or {}), "token": token}
    return settings


ProviderSpec = Annotated[
    PluginSpec, PlainValidator(_provider, json_schema_input_type=dict[str, Any])
]
AdapterSpecs = Annotated[dict[str, PluginSpec], _by_name("adapter")]
DetectorSpecs = Annotated[dict[str, PluginSpec | None], _by_name("detector")]
FeatureSpecs = Annotated[dict[str, PluginSpec | None], _by_name("feature")]
ActionSpecs = Annotated[dict[str, PluginSpec], _by_name("action")]
