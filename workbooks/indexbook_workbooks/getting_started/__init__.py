"""The template Getting started: five small examples of the functions that people type."""
