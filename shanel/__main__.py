"""`python -m shanel`."""

from shanel.cli import main

main()
