"""The procedures of the library that call no others, and so cost no pushes. Importing this package declares them all.

The rest of the library is written in Scheme, in `runtime.prelude`.
"""

from runtime.primitives import (  # noqa: F401
    arithmetic,
    characters,
    conditions,
    control,
    equivalence,
    excluded,
    formatting,
    input,
    integers,
    lists,
    output,
    pairs,
    powers,
    promises,
    records,
    searching,
    strings,
    symbols,
    system,
    tables,
    vectors,
)
