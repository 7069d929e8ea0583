"""What a selection takes from the blocks' timeline."""

from indexbook.blocks.timeline import last_dated

__all__ = ["last_dated"]
