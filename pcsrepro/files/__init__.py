"""The readers and writers of files. They work with plain data, and import no class of the model.

`pcsrepro.load` takes a file through these steps:

1. `text` turns its bytes into text, or `workbooks` picks a sheet of an xlsx workbook.
2. `tsplib` reads a TSPLIB file. `cells` splits any other text into a `Sheet` of rows and cells.
3. `sheets` tells what the sheet holds, and passes it to `tables`, `benchmark_sets` or `matrices`.
   These find columns with `headers`, read numbers with `numerals`, match cities with `labels`,
   and leave out `totals`.
4. Every reader returns a `parsed.Parsed`, from which the model builds an `Instance`.

docs/formats.md describes the formats. Where a file can be read in two ways that give different
answers, a reader refuses it, and says how to settle which is meant.
"""
