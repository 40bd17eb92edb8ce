"""`modbot new-plugin`."""

import os
import subprocess
import sys
from pathlib import Path

import pytest


def python(*arguments, **options):
    done = subprocess.run(
        [sys.executable, *arguments], capture_output=True, text=True, check=False, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_package_passes_its_test_installs_and_answers_in_the_demo(modbot, monkeypatch):
    assert modbot("new-plugin", "word_count").code == 0
    assert "1 passed" in python("-m", "pytest", "-q", cwd="word_count")

    offline = ["--no-index", "--no-deps", "--no-build-isolation"]
    python("-m", "pip", "install", *offline, "--target", "site", "./word_count")
    monkeypatch.setenv("PYTHONPATH", str(Path("site").absolute()), prepend=os.pathsep)
    config = Path("word_count/README.md").read_text().split("```yaml")[1].split("```")[0]
    Path("modbot.yaml").write_text(config)

    assert "Welcome!" in python("-m", "modbot", "demo", input="/word_count\n")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        *[(name, "it must be") for name in ("", "Word", "a-b", "../up", "a\n", "слово", "a" * 33)],
        ("2fast", "it must be"),
        ("word_", "not end with _"),
        ("class", "meaning of its own"),
        ("off", "meaning of its own"),
        ("ban", "a command /ban already"),
        ("start", "a command /start already"),
        ("flood", "an installed detector"),
        ("adapters", "a module modbot_adapters"),
    ],
)
def test_a_bad_or_taken_name_is_refused_with_the_cause(modbot, name, cause):
    result = modbot("new-plugin", name)

    assert result.code == 2
    assert cause in result.err
    assert not list(Path().iterdir())


def test_an_existing_folder_is_left_alone(modbot):
    Path("motto").mkdir()
    Path("motto/README.md").write_text("Mine.")

    result = modbot("new-plugin", "motto")

    assert (result.code, "exists already" in result.err) == (2, True)
    assert [each.read_text() for each in Path("motto").iterdir()] == ["Mine."]
