from fracepi.cli import main

main()
