"""The operations day: update a workbook, reconcile it, compare two versions, calculate many indices."""
