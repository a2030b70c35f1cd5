"""The claims ledger, what a chapter shows, running notebooks and building the site."""


class BookError(Exception):
    """A run or a build cannot go on. The message is meant for the user."""
