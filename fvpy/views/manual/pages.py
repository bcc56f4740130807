"""The pages of the manual: the README, and then those that its table lists."""

import re
from dataclasses import dataclass
from pathlib import Path

from fvpy.assets import asset


@dataclass(frozen=True)
class Page:
    title: str
    path: Path
    text: str


def read_pages() -> list[Page]:
    front = _read("Overview", asset("README.md"))
    listed = re.findall(r"^\| \[(.+?)\]\((.+?)\)", front.text, re.MULTILINE)
    return [front, *(_read(title, front.path.parent / name) for title, name in listed)]


def anchor(heading: str) -> str:
    """The name by which Markdown links to a heading."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def _read(title: str, path: Path) -> Page:
    return Page(title, path, path.read_text(encoding="utf-8"))
