"""Outlines, fitting, arcs and distances. Nothing here cuts a tooth or turns a gear."""
