"""What happens to a substance in the river and its bed."""
