"""The interactive report: one HTML file that needs nothing else.

A `study` analyses some code and runs it under a `recording`. Each of the `sections` turns part of the study into data
for its own script, and `assembly` puts them all in one page.
"""
