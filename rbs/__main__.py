from rbs.cli import main

main(prog_name="rbs")
