"""Everything that the window offers. A new view is one package and a line here."""

from fvpy.views import (
    calculator,
    columns,
    files,
    filter,
    function,
    header,
    history,
    image,
    manual,
    notices,
    pixels,
    plot,
    regions,
    statistics,
    subsets,
    table,
    timing,
)

VIEWS = (
    function.VIEW,
    table.VIEW,
    image.VIEW,
    pixels.VIEW,
    header.VIEW,
    columns.VIEW,
    statistics.VIEW,
    notices.VIEW,
)
DOCKS = (
    files.DOCK,
    subsets.DOCK,
    regions.DOCK,
    history.DOCK,
    filter.DOCK,
    calculator.DOCK,
    image.DOCK,
    plot.DOCK,
)
ACTION_SOURCES = (
    files.actions,
    history.actions,
    calculator.actions,
    table.actions,
    columns.actions,
    header.actions,
    filter.actions,
    subsets.actions,
    plot.actions,
    regions.actions,
    image.actions,
    timing.actions,
    function.actions,
    statistics.actions,
    notices.actions,
    manual.actions,
)
MENUS = (
    "&File",
    "&Edit",
    "&Table",
    "&Select",
    "&Plot",
    "&Image",
    "&Region",
    "T&ools",
    "&View",
    "&Help",
)
TOOLBAR = (
    "file.open", "file.save", "", "edit.undo", "edit.redo", "",
    "table.calculate", "select.filter", "plot.new", "", "help.commands", "help.manual",
)  # fmt: skip
