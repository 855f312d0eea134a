"""The manual keeps up with the code."""

import re
from pathlib import Path

from dashboard.cli import COMMANDS
from dashboard.settings import PREFIX, Settings

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]


def test_the_table_of_settings_is_complete():
    documented = re.findall(rf"^\| `{PREFIX}(\w+)`", (ROOT / "docs" / "hosting.md").read_text(), re.MULTILINE)
    assert sorted(documented) == sorted(name.upper() for name in Settings.model_fields)


def test_every_command_is_described():
    text = (ROOT / "docs" / "scripts.md").read_text()
    assert [name for name in COMMANDS if f"lagwise {name}" not in text] == []


def test_links_lead_somewhere_and_every_page_is_listed():
    links = {page: re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text()) for page in PAGES}
    assert [link for page in PAGES for link in links[page] if not (page.parent / link).exists()] == []
    assert {f"docs/{page.name}" for page in PAGES[1:]} <= set(links[PAGES[0]])


def test_the_architecture_names_only_files_that_exist():
    paths = {str(path) for folder in ("dashboard", "assets", "tests") for path in (ROOT / folder).rglob("*")}
    named = re.findall(r"`([\w/]+(?:\.py|\.js|\.css|/))`", (ROOT / "docs" / "architecture.md").read_text())
    known = {*paths, *map(str, ROOT.iterdir())}
    assert [name for name in named if not any(path.endswith("/" + name.rstrip("/")) for path in known)] == []
