"""gearcad inside other CAD programs."""
