"""Graphs, diagrams and plots, as SVG."""
