"""The kinds of plot. Each has its own fields, and makes a scene from them."""
