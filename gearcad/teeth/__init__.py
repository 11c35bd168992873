"""Teeth: what a cutter leaves as it rolls along a pitch curve."""
