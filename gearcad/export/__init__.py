"""Writers. Each translates a built drive into the bytes of some files, and touches no disk."""
