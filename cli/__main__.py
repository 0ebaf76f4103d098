from hsats_par.cli.main import main

main()
