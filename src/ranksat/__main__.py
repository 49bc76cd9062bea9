"""The `ranksat` command, and `python -m ranksat`."""

import gc


def main() -> None:
    gc.disable()  # a run makes many objects and few cycles, so collecting would only slow it
    from ._cli import session

    session.main()


if __name__ == "__main__":
    main()
