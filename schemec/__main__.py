"""The entry point of the `schemec` command, and of `python -m schemec`."""

from toolchain.python_limits import seldom_collecting


def main() -> None:
    with seldom_collecting():  # from before the imports, which make many objects and no garbage
        from schemec import cli

        cli.main()


if __name__ == "__main__":
    main()
