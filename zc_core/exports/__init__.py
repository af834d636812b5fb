"""What a user takes away from a result: a table, a verdict, models, a device, a laminate, a report."""
