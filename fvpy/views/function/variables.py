"""Which variables run along the axes, and where the others stand."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QWidget

from fvengine.embedded.axes import Axis
from fvengine.tasks.embedded.sampling import Settings, Steps
from fvpy.views.function.variable import VariableControls
from fvpy.widgets.controls import choice, label, row, stack

_THE_VALUE = "the value"


class VariablePanel(QWidget):
    moved = Signal()  # the same picture, of other values
    reframed = Signal()  # a picture that needs its axes fitted afresh
    refused = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.controls: list[VariableControls] = []
        self.running: list[VariableControls] = []
        self.across, self.up = choice("Across", ()), choice("Up", ())
        self._list = stack(spacing=8)
        for box in (self.across, self.up):
            box.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
            box.activated.connect(self._axes_chosen)
        axes = row(label("Across"), (self.across, 1), label("Up"), (self.up, 1))
        self.setLayout(stack(axes, self._list, None, margin=8, spacing=10))

    def settings(self) -> Settings:
        settings: dict[int, float | Steps] = {
            self.controls.index(each): each.steps for each in self.running
        }
        fixed = {at: each.value for at, each in enumerate(self.controls) if at not in settings}
        return {**settings, **fixed}

    def set_axes(self, axes: Sequence[Axis]) -> bool:
        """Whether anything changed. Variables that keep their names keep what was chosen."""
        if self.controls and _are_alike(axes, [each.axis for each in self.controls]):
            return False
        old = {_name(each): each for each in self.controls}
        were_running = [_name(each) for each in self.running]
        self.controls = [VariableControls(axis) for axis in axes]
        for each in self.controls:
            if _name(each) in old:
                each.carry_on_from(old[_name(each)])
            each.moved.connect(self.moved)
            each.steps_typed.connect(self.reframed)
            each.refused.connect(self.refused)
            self._list.addWidget(each)
        for each in old.values():
            each.hide()
            each.deleteLater()
        varying = {_name(each): each for each in self._varying()}
        free = [each for each in varying.values() if not len(each.axis.nodes)]
        kept = [varying[name] for name in were_running if name in varying]
        self._run(kept or free[:2] or list(varying.values())[:1])
        return True

    def _varying(self) -> list[VariableControls]:
        return [each for each in self.controls if each.can_vary]

    def _axes_chosen(self) -> None:
        varying = self._varying()
        across = varying[self.across.currentIndex()]
        up = [None, *varying][self.up.currentIndex()]
        if up is across:
            # To choose the variable of the other axis is to swap the two.
            others = [each for each in varying if each is not across]
            swapped = self.running[::-1] if len(self.running) == 2 else [*others[:1], across]
            self._run(swapped)
        else:
            self._run([across] if up is None else [across, up])
        self.reframed.emit()

    def _run(self, running: list[VariableControls]) -> None:
        self.running, varying = running, self._varying()
        names = [each.axis.variable.name for each in varying]
        for box, options in ((self.across, names), (self.up, [_THE_VALUE, *names])):
            if options != [box.itemText(at) for at in range(box.count())]:
                box.clear()
                box.addItems(options)
            box.setEnabled(len(varying) > 1)
        self.across.setCurrentIndex(varying.index(running[0]) if running else -1)
        self.up.setCurrentIndex(varying.index(running[1]) + 1 if running[1:] else 0)
        for each in self.controls:
            each.set_running(each in running)


def _name(controls: VariableControls) -> str:
    return controls.axis.variable.name.upper()


def _are_alike(these: Sequence[Axis], those: Sequence[Axis]) -> bool:
    return len(these) == len(those) and all(
        a.variable == b.variable and np.array_equal(a.nodes, b.nodes)
        for a, b in zip(these, those, strict=True)
    )
