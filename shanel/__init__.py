"""Daily river flows and chemical concentrations on a grid."""
