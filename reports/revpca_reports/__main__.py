from revpca_reports.cli import main

main()
