"""Tables of stops or of distances, as delimited text or in a workbook."""
