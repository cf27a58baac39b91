"""The functions that `import shanel` offers, and that the commands call."""
