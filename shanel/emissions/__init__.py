"""From sources to the load that enters the river in each cell."""
