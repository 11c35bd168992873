"""Pitch curves: from a design's curve to a sized pair that rolls without slip."""
