"""Where things are."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PACKAGES = ROOT / "plugin" / "python"
ROADSPAN = Path(os.environ.get("ROADSPAN", ROOT / "build" / "roadspan")).resolve()
ROADS = ROOT / "sample_data" / "gothenburg.shp"
DISTRICTS = ROOT / "sample_data" / "districts.geojson"
