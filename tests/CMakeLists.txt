find_package(Catch2 REQUIRED)

if(Catch2_VERSION VERSION_LESS 3)
  add_library(catch_main STATIC support/catch2_main.cpp)
  target_compile_options(catch_main PRIVATE -O0)
  target_link_libraries(catch_main PUBLIC Catch2::Catch2)
else()
  add_library(catch_main INTERFACE)
  target_link_libraries(catch_main INTERFACE Catch2::Catch2WithMain)
endif()

# The Catch2 tests in the folder of the same name.
function(add_unit_tests layer library)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${layer}/*.cpp)
  add_executable(${layer}_tests ${sources})
  target_compile_options(${layer}_tests PRIVATE -O1)
  target_link_libraries(${layer}_tests PRIVATE ${library} catch_main)
  add_test(NAME ${layer} COMMAND ${layer}_tests)
endfunction()

# This links no GDAL, so it fails to build if core comes to need it.
add_unit_tests(core roadspan::network)
add_unit_tests(io roadspan::formats)
add_unit_tests(jobs roadspan::io)

# The system's own Python comes first, since it is the one that sees GDAL and QGIS.
find_program(ROADSPAN_PYTHON python3 HINTS /usr/bin REQUIRED DOC "A Python with pytest, GDAL and QGIS")

# The pytest tests in the folder of the same name. Further arguments are environment variables.
function(add_python_tests folder)
  add_test(NAME ${folder} COMMAND ${ROADSPAN_PYTHON} -m pytest -o cache_dir=${CMAKE_CURRENT_BINARY_DIR}/pytest
                                  ${CMAKE_CURRENT_SOURCE_DIR}/${folder})
  set_property(TEST ${folder} PROPERTY ENVIRONMENT ROADSPAN=$<TARGET_FILE:roadspan>
                                       ROADSPAN_QGIS_ZIP=${PROJECT_BINARY_DIR}/roadspan-qgis.zip ${ARGN})
  set_property(TEST ${folder} PROPERTY WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endfunction()

add_python_tests(e2e)
add_python_tests(qgis)
add_python_tests(python)
add_python_tests(cluster)
add_python_tests(scripts)
add_python_tests(install ROADSPAN_BUILD=${PROJECT_BINARY_DIR} CMAKE=${CMAKE_COMMAND} CXX=${CMAKE_CXX_COMPILER})
# The longest starts first, so that the others run beside it.
set_property(TEST e2e PROPERTY COST 1000)

# These build only under the fuzz preset, but are always defined so that clang-tidy has their flags.
file(GLOB fuzzers CONFIGURE_DEPENDS fuzz/*_fuzzer.cpp)
foreach(source IN LISTS fuzzers)
  get_filename_component(fuzzer ${source} NAME_WE)
  add_executable(${fuzzer} EXCLUDE_FROM_ALL ${source})
  target_link_libraries(${fuzzer} PRIVATE roadspan::io)
  target_link_options(${fuzzer} PRIVATE -fsanitize=fuzzer)
  list(APPEND fuzzer_targets ${fuzzer})
endforeach()
add_custom_target(fuzzers)
add_dependencies(fuzzers ${fuzzer_targets})

add_executable(read_floor EXCLUDE_FROM_ALL bench/read_floor.cpp)
target_link_libraries(read_floor PRIVATE GDAL::GDAL)

# The install tests build this against the installed package. Here it only gives clang-tidy its flags.
add_executable(example EXCLUDE_FROM_ALL ../examples/library/example.cpp)
target_link_libraries(example PRIVATE roadspan::io)
