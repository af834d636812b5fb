"""`python -m zc_core.cli`, and the name that installed `zc` scripts import. See `zc_core/command`."""

import sys

from zc_core.command.main import main

if __name__ == "__main__":
    sys.exit(main())
