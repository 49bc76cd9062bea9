import sys
from pathlib import Path

# Python was given this folder, but the package and `timing` are found from the one above.
sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

if __name__ == "__main__":
    from textbook.runner import main

    sys.exit(main())
