"""What every proposal workbook has.

A methodology supplies a table `names`, with a row for each name of the universe and the columns
`id`, `name`, `current`, `weight` and `reason`. The lists of changes, the funnel and the page that
the committee signs are made from it.
"""
