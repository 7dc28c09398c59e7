"""Makes `python -m calliope_like.cli` the same as `calliope-like`."""

from calliope_like.cli import main

if __name__ == "__main__":
    main(prog_name="calliope-like")
