"""An index of the user's own: one of the bases, with any overlays."""
