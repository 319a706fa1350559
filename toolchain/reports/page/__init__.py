"""The interactive report: one self-contained HTML file. Read `study.py` first.

- `study.py`: analyses some code and runs it, to gather all that the page shows.
- `recording.py` and `heap_recording.py`: record the steps of that run.
- `time_limits.py`: timeouts for the run and for its input.
- `sources.py`: splits the source into pieces that the page can highlight.
- `sections/`: each part of the page, with its data, markup, style and script.
- `assembly.py`: joins the sections into one file.
- `page.js`: what all the scripts share. `viewer.js` pans and zooms a picture, `cells.js` draws the vectors of memory,
  and `boxes.js` draws box-and-pointer diagrams.
"""
