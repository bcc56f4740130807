"""The edits that led to a document, as a Python script."""

from fvengine.tasks.scripting.writing import Script, script_for

__all__ = ["Script", "script_for"]
