"""Check a workbook of an earlier release against a record of what that release wrote, without its layouts' code.

A formula is read as a pattern that does not depend on the inputs. Each reference becomes the name of the table
and the heading that it points at, and comes with facts on its key and rows, such as "the row before" or "the
column named by the parameter cash_rate". A record keeps the patterns seen at each place in many varied
workbooks, with the facts that held in all of them. A formula passes if its pattern is known at its place and
each of its pieces still has one of those facts.
"""
