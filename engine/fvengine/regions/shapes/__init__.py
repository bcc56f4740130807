"""Areas of the pixel plane. Angles are degrees, counter-clockwise from +x."""
