"""A system's reliability, from typed blocks and from the records."""
