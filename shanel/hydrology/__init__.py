"""From weather to river flow."""
