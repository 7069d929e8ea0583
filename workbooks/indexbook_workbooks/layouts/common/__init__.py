"""Pieces that several layouts share."""
