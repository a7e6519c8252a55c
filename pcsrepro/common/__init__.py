"""What any part of the package may need, and which knows nothing of tours or of searching.

`errors` and `display` hold the messages and the formatting, `text` and `paths` read and write
files, and `extras` is the table through which `beyond` is reached.
"""
