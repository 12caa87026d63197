# Shortcuts around CMake. Each first installs the packages that it lacks; see scripts/install-packages.

BUILD ?= build
PREFIX ?= /usr/local
JOBS ?= $(shell scripts/job-count)
# The system's own Python comes first, since it is the one that sees GDAL and QGIS.
PYTHON ?= $(shell PATH="/usr/bin:$$PATH" command -v python3)

# Ninja is only a default: a folder that CMake has already configured keeps its generator.
configure = $(if $(shell command -v ninja),CMAKE_GENERATOR=Ninja) cmake -S . -B "$(BUILD)"
compile = cmake --build "$(BUILD)" --parallel $(JOBS)

.PHONY: all demo test lint bench install deb windows test-windows check-windows conda test-conda clean
.NOTPARALLEL:

all: packages-build
	$(configure)
	$(compile)

demo: packages-build
	$(configure)
	$(compile) --target roadspan qgis_plugin
	mkdir -p "$(BUILD)/demo"
	"$(BUILD)/roadspan" diameter sample_data/gothenburg.shp --overwrite \
	  -o "$(BUILD)/demo/gothenburg.gpkg" --map "$(BUILD)/demo/gothenburg.png"

test: packages-build+test
	$(configure) -DROADSPAN_TESTS=ON -DROADSPAN_PYTHON="$(PYTHON)"
	$(compile)
	ctest --test-dir "$(BUILD)" --parallel $(JOBS) --output-on-failure --no-tests=error

lint: packages-build+lint
	BUILD="$(BUILD)" JOBS=$(JOBS) PYTHON="$(PYTHON)" scripts/lint

# LAYER names a road layer to measure in place of the generated ones. For ARGS, try ARGS=--help.
bench: packages-build+bench
	$(configure) -DROADSPAN_TESTS=ON
	$(compile) --target roadspan read_floor
	"$(PYTHON)" tests/bench/bench.py --build "$(BUILD)" $(if $(LAYER),--layer "$(LAYER)") $(ARGS)

# Only the copying needs root, so sudo is used for that alone, and only if PREFIX cannot be written.
install: all
	$(if $(shell mkdir -p "$(PREFIX)" 2>/dev/null; test -w "$(PREFIX)" || echo 1),sudo) cmake --install "$(BUILD)" --prefix "$(PREFIX)"

deb: packages-build+deb
	$(configure)
	$(compile) --target package

# The first run also builds the libraries, into a cache outside the checkout.
windows: packages-build+mingw+windows
	CMAKE_BUILD_PARALLEL_LEVEL=$(JOBS) packaging/windows/build-dependencies
	cmake -S . -B "$(BUILD)-windows" -G Ninja --toolchain "$(CURDIR)/packaging/windows/toolchain.cmake"
	cmake --build "$(BUILD)-windows" --parallel $(JOBS) --target zips

test-windows: windows packages-test+wine
	PYTHON="$(PYTHON)" packaging/windows/test "$(BUILD)-windows" $(ARGS)

# The part of the Windows build that needs no library, and so is quick enough for CI.
check-windows: packages-mingw
	x86_64-w64-mingw32-g++-posix -std=c++20 -Wall -Wextra -Wpedantic -Werror -fsyntax-only -I. io/system/windows/*.cpp

conda: packages-conda
	packaging/conda/run package "$(BUILD)-conda"

test-conda: packages-conda
	JOBS=$(JOBS) packaging/conda/run test "$(BUILD)-conda"

clean:
	rm -rf "$(BUILD)" "$(BUILD)-windows" "$(BUILD)-conda"

packages-%:
	@scripts/install-packages $(subst +, ,$*)
