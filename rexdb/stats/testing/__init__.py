"""The statistics of reliability tests. Not part of the public `rexdb.stats`."""
