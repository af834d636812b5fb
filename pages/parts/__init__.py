"""What the page scripts are made of: shared pieces here, and a folder for each page's own."""
