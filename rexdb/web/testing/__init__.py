"""The pages that plan and judge reliability tests."""
