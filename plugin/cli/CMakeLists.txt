find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
# A target of its own, so that the libcxx preset can compile what it cannot link.
add_library(roadspan_cli OBJECT ${sources})
compile_in_units(roadspan_cli)
target_compile_definitions(roadspan_cli PRIVATE ROADSPAN_VERSION="${PROJECT_VERSION}")
# Nothing here is hot, and the two header-only libraries are slow to optimise.
target_compile_options(roadspan_cli PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(roadspan_cli PRIVATE roadspan::io CLI11::CLI11 nlohmann_json::nlohmann_json)

add_executable(roadspan)
set_target_properties(roadspan PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(roadspan PRIVATE roadspan_cli)

# Optional, and left out under sanitizers, which bring their own allocator. See main.cpp.
find_library(JEMALLOC_LIBRARY jemalloc)
if(JEMALLOC_LIBRARY AND NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  target_link_libraries(roadspan PRIVATE ${JEMALLOC_LIBRARY})
endif()
