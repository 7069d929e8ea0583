"""The sheets of the overlays. Each module is named like its type, and holds a `layout`."""
