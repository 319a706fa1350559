"""The interactive report: one self-contained HTML file. Read `study.py` first.

- `study.py`: analyses some code and runs it, to gather all that the page shows.
- `recording.py` and `heap_recording.py`: record the steps of that run.
- `effects.py` and `value_texts.py`: keep that cheap, by saying what a step can change, and by printing a value once.
- `diagram/`: records the run's frames, procedures and pairs, and draws them.
- `expression_steps.py`: finds the steps at which the run turns to another source expression.
- `time_limits.py`: timeouts for the run and for its input.
- `sources.py`: splits the source into pieces that the page can highlight.
- `sections/`: each part of the page, with its data, markup, style and script.
- `assembly.py`: joins the sections into one file.
- `page.js`: what all the scripts share. `viewer.js` pans and zooms a picture, `cells.js` draws the vectors of memory,
  and `boxes.js` their boxes and pointers. `stepper.js` and `dock.js` are parts of the player.
- `standalone.js` starts a page that is a file, and `embedded.js` one that is a frame in the playground. Both use
  `parts.js` to show a report.
"""
