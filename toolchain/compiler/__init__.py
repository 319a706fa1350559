"""The compiler of section 5.5. It takes core forms, and gives instruction sequences.

Read `generators` first, beside sections 5.5.1 to 5.5.3: it has one code generator for each core form. `sequences` is
section 5.5.4: instruction sequences, and the ways of combining them.

The folder `scheme` has the same compiler in Scheme, which is the one that users change. `choice`
records which file of changes they have named.
"""
