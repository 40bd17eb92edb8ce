"""The model's fitted numbers, and the file that holds them."""

import json
from array import array
from collections.abc import Sequence
from typing import IO, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

WEIGHTS_FILE = "local-model.zip"


class Table(NamedTuple):
    """A matrix with a row for each hash. Importing numpy for it would cost 11 MB."""

    cells: Sequence[float]
    """Row after row. In the file they are signed bytes."""
    steps: Sequence[float]
    """What a 1 weighs in each column."""


class Weights(NamedTuple):
    """All that fitting yields."""

    labels: Table
    """A column for each label."""
    kinds: Table
    """A column for each sub-label, in fewer rows."""
    curves: Sequence[Sequence[Sequence[float]]]
    """For each script and label: the fields of a `ScoreCurve`."""


def read_weights(file: IO[bytes]) -> Weights:
    with ZipFile(file) as archive:
        scales = json.loads(archive.read("scales.json"))
        labels, kinds = (
            Table(array("b", archive.read(name)), scales[name]) for name in ("labels", "kinds")
        )
    return Weights(labels, kinds, scales["curves"])


def write_weights(weights: Weights, file: IO[bytes]) -> None:
    """The cells must be whole numbers from -128 to 127."""
    tables = {"labels": weights.labels, "kinds": weights.kinds}
    scales = {name: table.steps for name, table in tables.items()} | {"curves": weights.curves}
    members = {name: array("b", table.cells).tobytes() for name, table in tables.items()}
    with ZipFile(file, "w") as archive:
        for name, data in (members | {"scales.json": json.dumps(scales).encode()}).items():
            # A bare ZipInfo has a fixed date, so the same weights make the same file.
            archive.writestr(ZipInfo(name), data, ZIP_DEFLATED)
