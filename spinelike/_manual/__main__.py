import sys
from pathlib import Path

from spinelike._manual.pages import pages

folder = Path(sys.argv[1] if sys.argv[1:] else "docs")
if not folder.is_dir():
    sys.exit(f"There is no folder {folder}. Run this at the top of the repository, or name the folder.")
for name, text in pages().items():
    (folder / name).write_text(text, encoding="utf-8", newline="\n")
    print(f"Wrote {folder / name}.")
