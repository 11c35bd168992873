"""The curved face gear: its flanks at every radius, and the radii between which they are sound."""
