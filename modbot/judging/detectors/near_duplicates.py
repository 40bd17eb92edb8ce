"""Groups of texts that are nearly the same."""

from dataclasses import dataclass

from cachebox import LRUCache

_ALIKE = 0.6  # The share of their runs of three letters that two texts have in common.
_LETTERS_COMPARED = 200
_KEYS_PER_TEXT = 4
_MOST_KEYS = 12_000


@dataclass(frozen=True, slots=True)
class _Group:
    """The texts that are nearly the same as `first`."""

    first: str
    id: int


class NearDuplicates:
    """An index of groups by their texts' lowest hashes, which similar texts are likely to share."""

    def __init__(self) -> None:
        self._groups = LRUCache[tuple[str, int], _Group](_MOST_KEYS)

    def group_id(self, community: str, letters: str) -> int:
        """The id of the text's group, which is a new one if no recent text is like it."""
        letters = letters[:_LETTERS_COMPARED]
        runs = _runs(letters)
        keys = [(community, run) for run in sorted(runs)[:_KEYS_PER_TEXT]]
        known = {self._groups.get(key) for key in keys}
        alike = [g for g in known if g and (g.first == letters or _alike(runs, _runs(g.first)))]
        group = min(alike, key=lambda g: g.first) if alike else _Group(letters, hash(letters))
        for key in keys:
            self._groups[key] = group
        return group.id


def _runs(letters: str) -> set[int]:
    codes = list(map(ord, letters))  # Numbers, unlike strings, hash the same in every run.
    return set(map(hash, zip(codes, codes[1:], codes[2:], strict=False)))


def _alike(one: set[int], other: set[int]) -> bool:
    return len(one & other) >= _ALIKE * len(one | other)
