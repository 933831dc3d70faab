"""Reading and writing each type of file: delimited text, LabVIEW, Excel and Parquet."""
