"""What can be said of a finished pair: whether it runs, how it moves, how it can be made."""
