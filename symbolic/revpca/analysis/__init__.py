"""The summary that `revpca analyze` gives, put together from all the other answers."""
