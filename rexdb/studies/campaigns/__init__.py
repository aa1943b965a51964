"""A stored campaign, judged by the method of its kind."""
