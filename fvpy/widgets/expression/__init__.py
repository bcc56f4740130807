"""The expression editor, which the calculator, the filter bar and plot axes share."""
