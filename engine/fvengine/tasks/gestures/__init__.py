"""Every gesture is an expression: shapes and picked rows as text, and back."""
