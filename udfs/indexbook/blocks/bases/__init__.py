"""The bases: what an index holds before any overlay."""
