"""The overlays. Each module holds an `OVERLAY`, and its name is the `type` that a user writes."""
