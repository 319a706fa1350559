"""The playground: an editor beside the report's views, which follow as one types. Read `handler.py` first.

```
web/ ─ request ─┬─ server.py ─ worker.py, in a process ─┬─ handler.py ─ replies
                └─ site/worker.js, under Pyodide ───────┘
```

- `request.py`: what the page asks for, checked.
- `handler.py`: answers a request, in parts. `trials.py` runs the program under one setting, `problems.py` places errors
  in the editor's text, and `differences.py` lines up two listings.
- `web/`: the front end. `assets.py` gathers its files, and `examples.py` the examples.
- `server.py`, `worker.py` and `followed_file.py`: `schemec play`.
- `site/`: `make site`, the same playground as static files.
"""
