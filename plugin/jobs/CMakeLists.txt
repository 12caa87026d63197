find_path(CEREAL_INCLUDE_DIR cereal/cereal.hpp REQUIRED)

# Programs that link roadspan::io get the jobs, and through them everything below.
add_roadspan_library(io .)
compile_in_units(roadspan_io)
target_compile_options(roadspan_io PRIVATE $<$<CONFIG:Release>:-O1>)  # Its hot loops are all in the layers below.
target_include_directories(roadspan_io PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_include_directories(roadspan_io SYSTEM PRIVATE ${CEREAL_INCLUDE_DIR})
target_link_libraries(roadspan_io PUBLIC roadspan::formats)
