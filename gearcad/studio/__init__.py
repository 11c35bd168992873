"""The visual designer: a local page, and the server behind it."""
