"""Tables of observations: CSV, workbooks and STK reports."""
