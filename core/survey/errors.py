"""The two ways in which work ends early without it being a bug."""


class StratalError(Exception):
    """Input that cannot be used. The message is one sentence with the cause and the remedy."""


class Cancelled(Exception):  # noqa: N818 - not an error
    """The user stopped the work."""
