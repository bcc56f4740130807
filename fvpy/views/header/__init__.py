"""The cards of a header."""

from fvpy.views.header.commands import actions
from fvpy.views.header.view import HeaderView
from fvpy.widgets.shell import ViewKind

__all__ = ["VIEW", "actions"]

VIEW = ViewKind("header", "Header", lambda hdu: 2, HeaderView, wants_width=True)
