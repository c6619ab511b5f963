"""`python -m pyfic`."""

import sys

from pyfic._cli import main

if __name__ == "__main__":
    sys.exit(main())
