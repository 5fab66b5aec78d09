"""python -m spinelike.solve DB"""

import sys

from spinelike._cli import main

if __name__ == "__main__":
    main(["solve", *sys.argv[1:]])
