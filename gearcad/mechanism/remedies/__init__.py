"""Changes that make a design run, or clear a warning. Each is built before it is offered.

The modules named ``for_…`` propose them, `screening` rules some out cheaply, `trials` builds the
rest, and `search` chooses what to try next.
"""
