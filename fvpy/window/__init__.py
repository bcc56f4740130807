"""The main window, which only wires the state to the views."""
