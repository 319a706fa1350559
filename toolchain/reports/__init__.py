"""Presenting code, analyses and measurements as text, as pictures and as a web page.

Read `listing.py` first: it is the smallest report.

- `listing.py` and `lowered_listing.py`: compiled code, for `schemec compile`.
- `statistics.py`: the counts in each mode, for `schemec compare`.
- `analysis.py` and `procedures.py`: control flow, liveness and data paths, as text and JSON.
- `growth.py`: the tables and plots of `schemec growth`.
- `marks.py` and `mark_files.py`: the results of `schemec grade`, as text, CSV and JUnit XML.
- `memory_cells.py`: the text of the cells of vector memory, for the debugger and the page.
- `terminal.py`: tables and colour.
- `pictures/`: graphs, diagrams and plots.
- `page/`: the interactive HTML report.
"""
