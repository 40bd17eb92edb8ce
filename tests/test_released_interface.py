"""What programs, scripts and dashboards that were written for release 0.1.0 rely on."""

import hashlib
import json
import tomllib
from pathlib import Path

import pytest

from modbot.moderation.state.metrics import Metrics
from tests.harness.interface import NEEDS, interface
from tests.harness.platforms import BAD, LIBRARIES
from tests.store import history

ROOT = Path(__file__).parents[1]
ROWS = Path(__file__).with_name("released_interface.jsonl").read_text("utf-8").splitlines()
RELEASED = {name: set(facts) for name, facts in map(json.loads, ROWS)}
VERDICT_KEYS = "text Label SubLabel Suggestion Score Keywords rule actions"
CASE_KEYS = """id created_at community room member message label sub_label suggestion score source
rule policy strikes status moderator appeal feedback text actions"""


def test_no_name_parameter_default_flag_or_entry_point_is_lost():
    now = interface()
    assert RELEASED.keys() - now.keys() == set()
    lost = [(name, fact) for name, facts in RELEASED.items() for fact in facts - set(now[name])]
    assert [(name, fact) for name, fact in lost if not fact.startswith(NEEDS)] == []


def test_no_parameter_or_method_has_become_required():
    now = interface()
    added = [(name, fact) for name, facts in RELEASED.items() for fact in set(now[name]) - facts]
    assert [(name, fact) for name, fact in added if fact.startswith(NEEDS)] == []


def test_the_extras_are_still_there():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert project["optional-dependencies"].keys() >= {"dev", "images", "postgres", "train"}


def test_the_verdicts_in_json_keep_their_keys(modbot):
    Path("modbot.yaml").write_text(LIBRARIES)
    Path("old.yaml").write_text("extends: none")
    Path("chat.txt").write_text(BAD)
    [checked] = modbot("check", BAD, "--json").objects
    [changed] = modbot("scan", "chat.txt", "--json", "--against", "old.yaml").objects
    assert checked.keys() & changed.keys() >= set(VERDICT_KEYS.split())
    assert changed["was"].keys() >= {"rule", "actions"}


def test_the_cases_keep_their_keys_and_the_order_of_their_columns(modbot):
    history.restore(history.FORMATS / "0001.sql", Path("modbot.db"))
    case, columns = modbot("cases", "--json").objects[0], CASE_KEYS.split()
    assert case.keys() >= set(columns)
    assert case["actions"][0].keys() >= {"name", "status", "detail"}
    assert modbot("cases", "--csv").out.splitlines()[0].split(",")[: len(columns)] == columns


def test_the_metrics_keep_their_names_and_labels():
    metrics = Metrics()
    for counter in (metrics.unread, metrics.dropped, metrics.actions, metrics.providers):
        counter.labels("", "")
    for metric in (metrics.images, metrics.cases, metrics.connected):
        metric.labels("")
    samples = (sample for family in metrics.registry.collect() for sample in family.samples)
    assert {" ".join([sample.name, *sorted(sample.labels)]) for sample in samples} >= {
        "modbot_actions_total action status",
        "modbot_cases_total rule",
        "modbot_connected platform",
        "modbot_dropped_total cause platform",
        "modbot_due_actions",
        "modbot_images_total outcome",
        "modbot_messages_total",
        "modbot_provider_requests_total kind provider",
        "modbot_unread_content_total kind platform",
    }


@pytest.mark.parametrize(
    ("path", "digest"),
    [
        ("migrations/modbot_migrations/versions/0001_first_format.py", "273379929026ee28"),
        ("tests/store/formats/0001.sql", "6bcd254014004f18"),
    ],
    ids=["migration", "dump"],
)
def test_the_released_format_is_never_edited(path, digest):
    text = (ROOT / path).read_text("utf-8")  # As text, since git may check out other line ends.
    assert hashlib.sha256(text.encode()).hexdigest().startswith(digest)
