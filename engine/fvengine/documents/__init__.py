"""Documents, their HDUs and their edits."""
