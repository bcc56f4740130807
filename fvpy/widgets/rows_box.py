"""The choice, in a form, between the selected rows and all of them."""

from PySide6.QtWidgets import QComboBox

from fvengine.arrays import Mask
from fvengine.spelling import counted
from fvpy.state.open_hdu import OpenTable


class RowsBox(QComboBox):
    def __init__(self, table: OpenTable) -> None:
        super().__init__()
        self._selected = table.selection.mask if table.selection.is_ready else None
        if self._selected is not None:
            self.addItem(f"The {counted(table.selection.count, 'selected row')}")
        self.addItem(f"All {counted(table.hdu.nrows, 'row')}")

    @property
    def chosen(self) -> Mask | None:
        """None for all the rows."""
        return self._selected if self.currentIndex() == 0 else None
