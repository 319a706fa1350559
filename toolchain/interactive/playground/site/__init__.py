"""The playground as static files, which run schemec in the browser under Pyodide. `make site` builds them.

- `__main__.py` gathers the files.
- `python.js` starts Python with schemec in it, for both of these:
- `worker.js`, the web worker that answers the page's requests, and
- `precompile.js`, which runs under Node during the build, so that a browser need not compile any Python.
"""
