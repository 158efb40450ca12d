from modalsat.cli import main

main()
