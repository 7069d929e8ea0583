"""Read and patch .xlsx files cell by cell, leaving everything else in them as it is."""
