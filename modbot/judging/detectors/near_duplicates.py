"""Gives texts that are nearly the same one name."""

from dataclasses import dataclass

_ALIKE = 0.6  # The share of their runs of three letters that two texts have in common.
_LETTERS_COMPARED = 200
_SIGNPOSTS = 4
_GENERATION = 8000


@dataclass(frozen=True, slots=True)
class _Family:
    first: str
    name: int


class NearDuplicates:
    """Finds a text's family by its lowest hashes, which similar texts are likely to share."""

    def __init__(self) -> None:
        self._newer: dict[tuple[str, int], _Family] = {}
        self._older: dict[tuple[str, int], _Family] = {}

    def name(self, community: str, letters: str) -> int:
        letters = letters[:_LETTERS_COMPARED]
        runs = _runs(letters)
        signposts = [(community, run) for run in sorted(runs)[:_SIGNPOSTS]]
        known = {self._newer.get(each) or self._older.get(each) for each in signposts}
        alike = [f for f in known if f and (f.first == letters or _alike(runs, _runs(f.first)))]
        family = min(alike, key=lambda f: f.first) if alike else _Family(letters, hash(letters))
        if len(self._newer) >= _GENERATION:
            self._older, self._newer = self._newer, {}
        self._newer.update(dict.fromkeys(signposts, family))
        return family.name


def _runs(letters: str) -> set[int]:
    codes = list(map(ord, letters))  # Numbers, unlike strings, hash the same in every run.
    return set(map(hash, zip(codes, codes[1:], codes[2:], strict=False)))


def _alike(one: set[int], other: set[int]) -> bool:
    return len(one & other) >= _ALIKE * len(one | other)
