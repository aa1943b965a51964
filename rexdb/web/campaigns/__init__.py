"""Test campaigns: their definition, their records and their conclusion."""
