"""What can be known about register code without running it.

`subject` says what is analysed, and `blocks` and `procedures` cut it up. `stack` pairs saves with restores, `flow`
follows labels and procedures to the jumps that use them, and `edges` names the results. `liveness`, `loops` and
`datapaths` build on those, and `analysed.Analysed` holds it all.
"""
