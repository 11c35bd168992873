"""The curve families that come from the user's own data: tables and drawings."""

from gearcad.design.data.families import Drawn, Tabulated

__all__ = ["Drawn", "Tabulated"]
