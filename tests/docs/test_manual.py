"""The links, length and labels of the README and of the pages under docs/."""

import re
from pathlib import Path

from modbot.config.warnings.labels import OWN, REMOTE

ROOT = Path(__file__).resolve().parents[2]
README = ROOT / "README.md"
PAGES = sorted((ROOT / "docs").rglob("*.md"))


def prose(page):
    return re.sub(r"(?ms)^ *```.*?^ *```", "", page.read_text("utf-8"))


def anchors(page):
    """As GitHub makes them of the headings."""
    found = set()
    for heading in re.findall(r"(?m)^#+ (.*)", prose(page)):
        anchor = first = re.sub(r"[^\w -]", "", heading.strip().lower()).replace(" ", "-")
        repeats = 0
        while anchor in found:
            repeats += 1
            anchor = f"{first}-{repeats}"
        found.add(anchor)
    return found


def links(page, text):
    """Each relative one, as its file and its anchor."""
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", text)):
        path, _, anchor = link.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def test_every_relative_link_and_anchor_resolves():
    known = {page: anchors(page) for page in [README, *PAGES]}
    found = [(page, *link) for page in known for link in links(page, prose(page))]
    assert len(found) > len(PAGES)
    broken = [
        f"{page.name}: {target.name}#{anchor}"
        for page, target, anchor in found
        if not target.exists() or (anchor and anchor not in known.get(target, ()))
    ]
    assert broken == []


def test_the_readmes_table_lists_every_page():
    table = prose(README).partition("\n## Docs\n")[2]
    assert sorted({target for target, _ in links(README, table)}) == PAGES


def test_what_is_not_generated_is_under_20_000_words():
    written = [page for page in [README, *PAGES] if page.parent.name != "reference"]
    assert sum(len(page.read_text("utf-8").split()) for page in written) < 20_000


def leads_somewhere(path, anchor):
    return path.exists() and (not anchor or anchor in anchors(path))


def test_every_page_that_the_source_names_exists():
    patterns = ["modbot/**/*.py", "modbot/**/*.toml", "modbot/**/*.yaml", "adapters/**/*.py"]
    patterns += ["policies/**/*.txt", "policies/**/*.yaml", "tools/**/*.py", "docker/*"]
    source = "".join(file.read_text("utf-8") for each in patterns for file in ROOT.glob(each))
    named = set(re.findall(r"(docs/[\w/-]+\.md)(?:#([\w-]+))?", source))
    assert named
    assert [each for each in named if not leads_somewhere(ROOT / each[0], each[1])] == []


def test_the_table_of_labels_has_every_known_label_and_sub_label():
    listed = set(re.findall(r"`(\w+)`", prose(ROOT / "docs" / "labels.md")))
    assert {*OWN, *REMOTE, *(each for subs in OWN.values() for each in subs)} <= listed
