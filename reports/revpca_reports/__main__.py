"""Lets `python -m revpca_reports` run the `revpca` command."""

from revpca_reports.cli import main

main()
