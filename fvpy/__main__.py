import sys

from fvpy.cli import main

sys.exit(main())
