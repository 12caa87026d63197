import os

# conda turns it on, and the tests' own GDAL, GeoPandas and QGIS would then download grids.
os.environ["PROJ_NETWORK"] = "OFF"
