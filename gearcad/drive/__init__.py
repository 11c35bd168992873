"""The whole way from a design to a verified pair of shapes, without a CAD kernel or any file."""
