"""`python -m indexbook_addin` is the command `indexbook`."""

from indexbook_addin.cli import main

if __name__ == "__main__":
    main(prog_name="indexbook")
