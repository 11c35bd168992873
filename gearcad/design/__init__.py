"""A design's typed tables, and how they are read and checked."""
