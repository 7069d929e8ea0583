"""One package per methodology, whose `levels` and `selection` modules each hold a `layout` function."""
