"""Laying out the fields of a plot."""

from collections.abc import Mapping

from PySide6.QtWidgets import QFormLayout, QLayout, QWidget

from fvpy.views.plot.axis_field import AxisField
from fvpy.widgets.controls import label, panel, row, stack


def axis_row(*fields: AxisField) -> QWidget:
    """The X and perhaps Y fields side by side, with their messages beneath at full width."""
    parts = (
        part
        for name, field in zip("XY", fields, strict=False)
        for part in (label(name, "heading"), (field, 1))
    )
    return panel(stack(row(*parts), *(field.message for field in fields), spacing=0))


def form(rows: Mapping[str, QLayout], *beneath: QWidget) -> QWidget:
    layout = QFormLayout()
    layout.setVerticalSpacing(4)
    layout.setHorizontalSpacing(8)
    for title, fields in rows.items():
        layout.addRow(title, fields)
    return panel(stack(layout, *beneath, spacing=0))
