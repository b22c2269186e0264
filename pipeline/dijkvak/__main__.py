"""Lets `python -m dijkvak` start the command line."""

from dijkvak.cli import main

if __name__ == "__main__":
    main()
