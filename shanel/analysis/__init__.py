"""Statistics of simulated flows and concentrations."""
