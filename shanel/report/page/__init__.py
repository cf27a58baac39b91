"""`report.html`: one file with the results, and the scripts that let a reader explore them."""
