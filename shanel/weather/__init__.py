"""Daily weather in every cell."""
