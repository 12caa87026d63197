find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(roadspan ${sources})
set_target_properties(roadspan PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(roadspan PRIVATE ROADSPAN_VERSION="${PROJECT_VERSION}")
# Nothing here is hot, and the two header-only libraries are slow to optimise.
target_compile_options(roadspan PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(roadspan PRIVATE roadspan::io CLI11::CLI11 nlohmann_json::nlohmann_json)

# Optional, and left out under sanitizers, which bring their own allocator. See main.cpp.
find_library(JEMALLOC_LIBRARY jemalloc)
if(JEMALLOC_LIBRARY AND NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  target_link_libraries(roadspan PRIVATE ${JEMALLOC_LIBRARY})
endif()
