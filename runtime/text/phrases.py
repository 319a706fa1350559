"""Fitting text and numbers into a message, a line of a screen or a picture."""


def cut(text: str, limit: int) -> str:
    """The text truncated to `limit` characters. It ends in ... if anything was removed."""
    return text if len(text) <= limit else text[: max(0, limit - 3)] + "..."


def printable(text: str) -> str:
    """The text with a space for each control character, which a terminal would act on and XML cannot hold."""
    return text if text.isprintable() else "".join(each if each.isprintable() else " " for each in text)


def counted(count: int, noun: str) -> str:
    """A number with its noun, such as "1 value" or "3 values"."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def counted_between(fewest: int, most: int | None, noun: str) -> str:
    """A range with its noun, such as "1 value", "1 to 3 values" or "at least 2 values"."""
    if most is None:
        return f"at least {counted(fewest, noun)}"
    return counted(most, noun) if fewest == most else f"{fewest:,} to {most:,} {noun}s"
