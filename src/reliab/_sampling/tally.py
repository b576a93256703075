"""A tally is a list of whole numbers, and those of separate blocks add."""


def add_counts(first: list[int], second: list[int]) -> list[int]:
    """An empty list stands for zeros."""
    return [a + b for a, b in zip(first, second, strict=True)] if first and second else first or second
