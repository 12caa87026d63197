# What conda-forge's own builds would supply. With these the package installs beside its QGIS.
c_stdlib: [sysroot]
c_stdlib_version: ["2.28"]
fmt: ["12.1"]
libgdal_core: ["3.12.2"]
proj: ["9.7"]
python: ["3.12"]
