"""python -m spinelike COMMAND"""

from spinelike._cli import main

if __name__ == "__main__":
    main()
