"""Task lists and workbooks: a file becomes grids of text, a grid a sheet with known columns, and sheets a project."""
