"""In: values and intervals. Out: masks and notices. Nothing else decides what is trusted."""
