"""Tables in and out: `reading.read_table` for every upload, `writing` for every export."""
