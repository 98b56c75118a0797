"""What calamine does not tell about a sheet, with one module for each format.

It returns error cells, and formulas with no saved value, as empty: read as blanks they would
silently take a column's default. It says nothing of number formats or hidden rows. It also allocates
the whole rectangle of a sheet before its size can be checked, and knows of merged cells in only some formats.
"""
