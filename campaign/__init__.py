"""A seeded campaign of random designs, each built, and judged from its written files."""
