"""The curve families that come from the user's own data: tables and drawings."""
