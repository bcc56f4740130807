"""What is open, selected and running. Signals, but no widgets."""
