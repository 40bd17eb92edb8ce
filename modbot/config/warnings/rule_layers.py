"""What the checks of rules look at: the config file, or a draft of a community's own rules."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

from modbot.config.config import Config
from modbot.config.document import Document, Location
from modbot.config.schema import Layer
from modbot.config.scope import Scope, preset_layer
from modbot.config.stored_layer import StoredLayer
from modbot.policy.libraries.library import Library


@dataclass(frozen=True, slots=True, kw_only=True)
class RuleLayers:
    """Layers by their place in `document`, with all that their rules can meet."""

    document: Document
    layers: Mapping[Location, Layer]
    libraries: Sequence[Library]
    scope_at: Callable[[Location], Scope]
    community_at: Callable[[Location], str]
    """Empty where a layer is for every community."""

    @classmethod
    def of_file(cls, config: Config) -> Self:
        return cls(
            document=config.document,
            layers=dict(config.file.layers()),
            libraries=config.libraries,
            scope_at=config.scope_at,
            community_at=lambda at: str(at[1]) if at else "",
        )

    @classmethod
    def of_draft(
        cls, config: Config, ids: Sequence[str], draft: StoredLayer, document: Document
    ) -> Self:
        """The draft is at the top. Other communities are left out, as hints name lists."""
        scope = config.scope(ids, (), draft)
        own = [(at, x) for at, x in config.file.layers() if not at or at[1] in ids]
        others: dict[Location, Layer] = {("file", *at): layer for at, layer in own}
        libraries = [library for at, _ in own for library in config.libraries_at(at)]
        layer = draft.layer.model_copy(update={"rules": draft.settings.rules})
        if draft.library:
            libraries.append(draft.library)
            layer = layer.model_copy(
                update={"libraries": {draft.library.name: draft.library.settings}}
            )
        return cls(
            document=document,
            layers={(): layer, ("preset",): preset_layer(scope.preset), **others},
            libraries=libraries,
            scope_at=lambda _: scope,
            community_at=lambda _: ids[0],
        )
