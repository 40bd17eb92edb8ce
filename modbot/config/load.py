"""The loader, which makes one `Config` of the config file, `.env` and the word files."""

from collections.abc import Collection, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from modbot.config.config import Config
from modbot.config.document import Document
from modbot.config.name_checks import check_ids
from modbot.config.plugin_specs import SWITCHED_KINDS
from modbot.config.schema import ConfigFile
from modbot.config.sources import stamp
from modbot.config.variables import read_variables
from modbot.errors import InputError
from modbot.plugins.registry import (
    load_file,
    load_plugin,
    name_of,
    plugin_names,
    registered_features,
)
from modbot.text.files import read_text

DEFAULT_PATH = Path("modbot.yaml")
# So that a container can set them without a file.
_FROM_VARIABLES = {"database": "MODBOT_DATABASE", "monitoring": "MODBOT_MONITORING_PORT"}


def load_config(
    path: Path | None,
    *,
    ignore: Collection[str] = (),
    override: Mapping[str, Any] | None = None,
    text: str | None = None,
    variables: Mapping[str, str] | None = None,
) -> Config:
    """Load `path`, or `modbot.yaml` if there is one. Raises `InputError`.

    `ignore` names top-level keys that the caller has no use for, so their secrets need not be set.
    `override` replaces top-level keys, `text` the file itself, and `variables` those that are set.
    """
    again = partial(
        load_config, path, ignore=ignore, override=override, text=text, variables=variables
    )
    dotenv = (path or DEFAULT_PATH).parent / ".env"
    stamps = {each: stamp(each) for each in (path or DEFAULT_PATH, dotenv)}
    if text is None:
        text = read_text(path or DEFAULT_PATH) if path or DEFAULT_PATH.exists() else ""
    path = path or DEFAULT_PATH
    variables = {**read_variables(dotenv), **(variables or {})}
    document = Document(path, text, variables, {*ignore, *(override or ())})
    document.data |= override or {}
    _load_plugin_files(document)
    if "platforms" not in ignore and not document.data.get("platforms"):
        document.data["platforms"] = _platforms_with_tokens(variables)
    for key, variable in _FROM_VARIABLES.items():
        if key not in (*ignore, *document.data) and variable in variables:
            value = variables[variable]
            document.data[key] = {"port": value} if key == "monitoring" else value
    config = Config(document, variables, stamps, again)
    if "platforms" not in ignore:  # Otherwise no adapter need be imported.
        check_ids(config.file, document)
    return config


def load_only(path: Path | None, *keys: str) -> Config:
    """Load just these top-level keys, so that no other's secrets need be set."""
    return load_config(path, ignore=ConfigFile.model_fields.keys() - set(keys))


def _load_plugin_files(document: Document) -> None:
    """Import the files under `plugins`, and switch on the detectors and features in them.

    This comes before validation, because the rest of the config may name their plugins.
    """
    listed = document.data.get("plugins") or []
    for index, name in enumerate(listed if isinstance(listed, list) else [listed]):
        try:
            plugins = load_file((document.path.parent / Path(str(name)).expanduser()).resolve())
        except InputError as error:
            raise InputError(
                document.describe(("plugins", index), str(error)), path=error.path
            ) from None
        for kind in SWITCHED_KINDS:
            _switch_on(document, f"{kind}s", [name_of(x) for x in plugins if x.kind == kind])
    _switch_on(document, "features", registered_features())


def _switch_on(document: Document, key: str, names: Sequence[str]) -> None:
    section = document.data.get(key) or {}
    if names and isinstance(section, dict) and key not in document.ignored:
        document.data[key] = dict.fromkeys(names) | section


def _platforms_with_tokens(variables: Mapping[str, str]) -> dict[str, dict[str, str]]:
    platforms = {}
    for name in plugin_names("adapter"):
        adapter = load_plugin("adapter", name)
        if token := variables.get(adapter.token_variable):
            try:
                adapter.settings_model(token=token)
            except ValidationError as error:
                # No line of the file is at fault, so name the variable.
                problem = error.errors()[0]["msg"].removeprefix("Value error, ")
                raise InputError(f"{adapter.token_variable}: {problem}") from None
            platforms[name] = {"token": token}
    return platforms
