"""What `local` and the libraries say of names and bios."""

from pathlib import Path

import pytest

from modbot.config.load import load_config
from modbot.judging.judge import Judge


def lines(name):
    return Path(__file__).with_name(name).read_text("utf-8").splitlines()[1:]


@pytest.fixture
async def blocked(tmp_path, clock):
    judge = Judge(clock, pytest.fail)

    async def among(texts, config="extends: balanced", *, as_bio=False):
        (tmp_path / "modbot.yaml").write_text(config)
        scope = load_config(tmp_path / "modbot.yaml").scope()
        ask = judge.names.on_bio if as_bio else judge.names.on_name
        return [x for x in texts if any(v.suggestion == "Block" for v in await ask(scope, x))]

    yield among
    await judge.aclose()


async def test_no_ordinary_name_or_bio_is_blocked(blocked):
    names = [name for line in lines("ordinary_names.txt") for name in line.split("|")]
    assert await blocked(names) == []
    assert await blocked(lines("ordinary_bios.txt"), as_bio=True) == []


@pytest.mark.parametrize("as_bio", [False, True])
async def test_most_adverts_and_slurs_are_blocked(blocked, as_bio):
    assert len(await blocked(lines("bad_names.txt"), as_bio=as_bio)) >= 18


async def test_a_given_name_excuses_nothing_beside_it(blocked):
    assert await blocked(["Kike", "Kike faggot", "kikes"]) == ["Kike faggot", "kikes"]


async def test_a_new_policy_judges_the_same_name_afresh(blocked):
    assert await blocked(["Kike"]) == []
    assert await blocked(["Kike"], "libraries: {own: {words: [kike]}}") == ["Kike"]
