"""What happens to a substance in sewers and drains, on land, and in the river and its bed."""
