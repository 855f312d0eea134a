"""The one kind of failure that is the user's to mend. Every layer may raise it."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the remedy, in plain words."""
