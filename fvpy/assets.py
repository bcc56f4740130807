"""The icons, the style sheet and the manual."""

from pathlib import Path


def asset(*parts: str) -> Path:
    """A file inside the installed package, or beside the package in a checkout."""
    package = Path(__file__).parent
    inside = package.joinpath(*parts)
    return inside if inside.exists() else package.parent.joinpath(*parts)
