"""A comparison as people see it: tables, steps, pictures and pages. Free of Qt."""
