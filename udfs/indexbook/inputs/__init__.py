"""Tables, parameters and calendars: all reading and validation."""
