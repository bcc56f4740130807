"""What a plot has to draw. Painting it then costs the same for any number of rows."""
