"""From weather to river flow. The `given_` files are for flows that the user gives instead."""
