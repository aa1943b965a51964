"""Planning and judging reliability tests: for each, options whose `run` gives a result."""
