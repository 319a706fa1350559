"""Which steps of a run begin work on another source expression, so that the player can step from one to the next."""

from collections.abc import Iterator, Sequence

from toolchain.reports.page.sources import Range, Sources


def expression_steps(sites: Sequence[Range | None], sources: Sources) -> Iterator[tuple[int, Range]]:
    """Each step at which the machine turns to another expression, with that expression. `sites` has one for each step.

    Stopping at every variable and constant would be nearly as slow as stepping by instruction. So one that is an
    operand or an operator counts as part of its combination.
    """
    run = set(sites)
    latest = None
    for step, site in enumerate(sites):
        if site is None:
            continue
        combination = sources.combination_around(site[0]) if site[0] == site[1] else None
        expression = combination if combination and combination in run else site
        if expression != latest:
            yield step, (latest := expression)
