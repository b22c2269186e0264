"""From users' files to the vocabulary of `core`."""
