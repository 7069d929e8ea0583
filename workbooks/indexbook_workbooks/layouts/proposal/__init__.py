"""What every proposal workbook has.

A methodology supplies a sheet `names`, with a row for each name and the columns `id`, `current`, `weight` and
`reason`. The list of changes, the funnel and the page that the committee signs are made from it.
"""
