"""Speciation, partitioning and rates, as pure functions."""
