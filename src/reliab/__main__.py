from reliab._cli import main

main()
