"""Nodes, units, connections and flows as they stand in one window, with their variables."""
