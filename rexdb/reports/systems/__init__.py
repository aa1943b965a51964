"""Systems, laid out and drawn."""
