"""Bevel gears: two cones with one apex, whose teeth are worked out on a sphere.

`cones` has the pitch cones, `generate` the teeth that a crown gear leaves on them, and `band` and
`blank` the solid. `profile`, `gaps` and `mesh` are the verifier, which sees only those solids.
"""

from gearcad.gearing.bevel.gearing import BevelGearing
from gearcad.gearing.protocol import Gearing

GEARINGS: dict[str, Gearing] = {"bevel": BevelGearing()}
