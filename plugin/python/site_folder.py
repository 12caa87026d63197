"""Prints the folder, under the given prefix, in which this Python looks for packages."""

import sys
import sysconfig
from pathlib import Path

prefix = Path(sys.argv[1]).parts
python = f"python{sysconfig.get_python_version()}"
is_debians = "deb_system" in sysconfig.get_scheme_names()

# Only the prefix's end counts, since a package is staged in a folder of its own.
if is_debians and prefix[-1:] == ("usr",):
    print("lib/python3/dist-packages")
elif is_debians and prefix[-2:] == ("usr", "local"):
    print(f"lib/{python}/dist-packages")
else:
    print(f"lib/{python}/site-packages")
