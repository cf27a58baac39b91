"""The time loop, its budgets and its results."""
