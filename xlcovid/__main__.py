import sys

from xlcovid.cli import main

sys.exit(main())
