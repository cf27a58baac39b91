"""The exceptions that shanel raises on purpose."""


class InputError(ValueError):
    """The user's input is at fault. The message names the file, the place and the remedy."""


class BudgetError(RuntimeError):
    """Water or a substance was not conserved, so the run's numbers cannot be trusted."""
