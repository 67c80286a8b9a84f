"""``python -m isophote`` is the `isophote` command."""

import sys

from isophote.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
