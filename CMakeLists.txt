cmake_minimum_required(VERSION 3.22)
project(roadspan VERSION 0.2.0 LANGUAGES C CXX
        DESCRIPTION "The longest shortest route in a road network, with a guarantee")

option(ROADSPAN_TESTS "Build the tests" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
include(GNUInstallDirs)

include(CheckCXXCompilerFlag)
# Without -ffp-contract=off, fused multiply-add would make results depend on the processor.
foreach(flag -Wall -Wextra -Wpedantic -Wno-missing-field-initializers -ffp-contract=off -fopenmp-simd)
  string(MAKE_C_IDENTIFIER ROADSPAN_HAS${flag} is_supported)
  check_cxx_compiler_flag(${flag} ${is_supported})
  if(${is_supported})
    add_compile_options(${flag})
  endif()
endforeach()
# GCC 12 reports overlaps that cannot happen wherever a std::string is assigned.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict)
endif()
if(WIN32)
  # Windows 10; few of its names; files over 2 GB in libosmium.
  add_compile_definitions(_WIN32_WINNT=0x0A00 NOGDI NOMINMAX WIN32_LEAN_AND_MEAN _FILE_OFFSET_BITS=64)
endif()
include_directories(${PROJECT_SOURCE_DIR})

find_package(TBB REQUIRED)
find_package(GDAL REQUIRED)
find_package(fmt REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(ROADSPAN_GEOMETRY_LIBRARIES REQUIRED IMPORTED_TARGET geos proj)
pkg_check_modules(ROADSPAN_C_LIBRARIES REQUIRED IMPORTED_TARGET libxxhash cairo)

# A static library of every source under the given folders. Programs know it as roadspan::NAME.
function(add_roadspan_library name)
  list(TRANSFORM ARGN APPEND /*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})
  add_library(roadspan_${name} STATIC ${sources})
  add_library(roadspan::${name} ALIAS roadspan_${name})
  set_target_properties(roadspan_${name} PROPERTIES EXPORT_NAME ${name} POSITION_INDEPENDENT_CODE ON)
  install(TARGETS roadspan_${name} EXPORT roadspan-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
endfunction()

add_subdirectory(core)
add_subdirectory(io)
add_subdirectory(plugin/jobs)
add_subdirectory(plugin/cli)
add_subdirectory(plugin/python)
add_subdirectory(plugin/qgis)

include(cmake/install.cmake)
if(WIN32)
  include(packaging/windows/bundle.cmake)
else()
  include(cmake/package.cmake)
endif()

if(ROADSPAN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
