"""Stops the program before it looks up or connects to anything but the mocks of a test.

As a script it is the command line under that guard: python only_mocks.py PORT ARGUMENTS
"""

import os
import socket
import sys


class OtherAddress(BaseException):
    """No `except Exception` can hide this."""


def allow_only(ports, replace=setattr):
    """Allow these ports of 127.0.0.1; the set may still grow."""

    def guard(owner, name, address_of):
        real = getattr(owner, name)

        def guarded(*arguments, **options):
            address = address_of(*arguments)
            if address not in [("127.0.0.1", port) for port in ports]:
                raise OtherAddress(address)
            return real(*arguments, **options)

        replace(owner, name, guarded)

    guard(socket, "getaddrinfo", lambda host, port, *_: (host, port))
    for name in ("gethostbyname", "gethostbyname_ex", "gethostbyaddr"):
        guard(socket, name, lambda host: host)
    for name in ("connect", "connect_ex"):
        guard(socket.socket, name, lambda _, address: address)


def command(port, *arguments):
    return [sys.executable, "-X", "utf8", __file__, str(port), *map(str, arguments)]


if __name__ == "__main__":
    os.environ["no_proxy"] = "127.0.0.1"
    allow_only({int(sys.argv.pop(1))})
    from dijkvak.cli import main

    main()
