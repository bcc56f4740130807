"""What it takes to draw regions by hand: outlines, handles, parameters and edits."""
