"""What is shown of a stored campaign."""
