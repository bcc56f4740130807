"""Tables as text: export, import and the clipboard."""

from fvengine.tasks.text_tables.clipboard import MAX_BLOCK_CELLS, block_text, parse_block
from fvengine.tasks.text_tables.exporting import export_table
from fvengine.tasks.text_tables.formats import FORMATS, TextFormat, format_of
from fvengine.tasks.text_tables.importing import Imported, import_table

__all__ = [
    "FORMATS",
    "MAX_BLOCK_CELLS",
    "Imported",
    "TextFormat",
    "block_text",
    "export_table",
    "format_of",
    "import_table",
    "parse_block",
]
