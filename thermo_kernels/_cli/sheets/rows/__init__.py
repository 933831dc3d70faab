"""Reading the rows below the header, and telling data from comments, headings and totals."""
