"""The environment diagram of section 3.2, with the boxes and pointers of section 3.3.

While the program runs:

- `shapes.py`: says which values are objects with a picture of their own, and what their parts are.
- `procedure_code.py`: finds the parameters and the body to write beside a procedure.
- `history.py`: numbers those objects, and logs each change to their parts.
- `recording.py`: follows the machine, to learn which objects it can reach, which have changed, and which calls are
  in progress.

In the page, at each step:

- `past.js`: replays the history.
- `scene.js`: chooses what to draw.
- `placement.js`: gives each thing its place.
- `routes.js`: finds a way for each arrow that cannot go straight.
- `drawing.js`: makes the SVG.
"""
