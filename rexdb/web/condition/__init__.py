"""Condition measurements, and the remaining life that they tell."""
