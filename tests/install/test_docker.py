"""What can be checked of the container without a Docker engine."""

import tomllib
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from ruamel.yaml import YAML

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
STEPS = [line.split() for line in (ROOT / "docker/Dockerfile").read_text().splitlines() if line]


def arguments(instruction):
    return [step[1:] for step in STEPS if step[0] == instruction]


def test_each_dependency_is_pinned_to_a_version_that_the_project_allows():
    pins = [
        Requirement(line)
        for line in (ROOT / "docker/requirements.txt").read_text().split("\n")
        if line
    ]
    versions = {canonicalize_name(pin.name): str(pin.specifier).removeprefix("==") for pin in pins}
    for needed in map(Requirement, PROJECT["project"]["dependencies"]):
        assert versions[canonicalize_name(needed.name)] in needed.specifier


def test_the_build_gets_every_package_and_nothing_that_is_missing():
    copied = {path for step in arguments("COPY") if "--from" not in step[0] for path in step[:-1]}
    let_in = {
        line.strip("!/")
        for line in (ROOT / ".dockerignore").read_text().splitlines()
        if line.startswith("!")
    }
    packages = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    assert {package.split("/")[0] for package in packages} <= copied == let_in
    assert all((ROOT / path).exists() for path in copied)


def test_the_bot_runs_without_root_in_its_one_volume():
    service = YAML(typ="safe").load(ROOT / "docker/compose.yaml")["services"]["modbot"]
    [[volume]], [[user]] = arguments("VOLUME"), arguments("USER")
    assert int(user) != 0
    assert arguments("WORKDIR")[-1] == [volume]
    assert service["volumes"] == [f"data:{volume}"]
    assert (ROOT / "docker" / service["build"]["context"] / service["build"]["dockerfile"]).exists()


def test_the_health_check_has_a_port_and_the_postgres_profile_has_its_driver():
    services = YAML(typ="safe").load(ROOT / "docker/compose.yaml")["services"]
    assert arguments("HEALTHCHECK")[0][-2:] == ['["modbot",', '"health"]']
    assert any(each.startswith("MODBOT_MONITORING_PORT=") for each in arguments("ENV")[0])
    assert (services["postgres"]["profiles"], "ports" in services["postgres"]) == (
        ["postgres"],
        False,
    )
    assert "asyncpg==" in (ROOT / "docker/requirements.txt").read_text()
