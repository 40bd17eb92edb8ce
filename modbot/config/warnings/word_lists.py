"""The check for a library's words that YAML reads otherwise than they were meant."""

from collections.abc import Iterator

from modbot.config.config import Config
from modbot.config.document import Document, Location
from modbot.policy.libraries.pasted_lists import fix_for, items_in

_HOW_TO_SPLIT = "write a list as [one, two], with plain commas, or a line `- word` for each"
_EMPTY = 'it lists nothing; a word that starts with # or & needs quotes, as in "#tag"'


def misread_words(config: Config) -> Iterator[tuple[Location, str]]:
    levels = {location: layer.libraries for location, layer in config.file.layers()}
    for name, biz_type in config.file.serve.biz_types.items():
        levels["serve", "biz_types", name] = biz_type.libraries
    for location, libraries in levels.items():
        for name, library in libraries.items():
            here = (*location, "libraries", name)
            # Further in, an empty library switches off an outer one of the same name.
            has_entries = library.words or library.file or library.patterns or library.domains
            if not (location or has_entries or library.samples or library.allow):
                yield here, _EMPTY
            for key in ("words", "allow"):
                yield from _misread(config.document, (*here, key))


def _misread(document: Document, location: Location) -> Iterator[tuple[Location, str]]:
    entries = document.values_at(location)
    for at, entry in entries.items():
        is_a_phrase = (
            at != location
            and at in document.quoted
            and (len(entries) > 1 or any(" " in item for item in items_in(entry)))
        )
        if at in document.wrapped:
            yield at, f"these lines are read as one phrase; {_HOW_TO_SPLIT}"
        elif fix := fix_for(entry, None if is_a_phrase else _HOW_TO_SPLIT):
            yield at, fix
