from hpcsweep_program import main

main()
