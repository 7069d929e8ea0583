"""An index is a base and a list of overlays. `protocol` says what each gives, and `stack` joins them."""
