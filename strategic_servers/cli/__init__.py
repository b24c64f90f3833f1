"""The command line. Modules here import the mathematics inside their commands, so `--help` stays quick."""
