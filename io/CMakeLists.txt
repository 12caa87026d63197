find_package(BZip2 REQUIRED)
find_package(EXPAT REQUIRED)
find_package(Iconv REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(ZLIB REQUIRED)
find_package(Threads REQUIRED)
find_path(OSMIUM_INCLUDE_DIR osmium/version.hpp REQUIRED)
find_path(TOML_INCLUDE_DIR toml++/toml.h REQUIRED)
pkg_check_modules(ROADSPAN_LZ4 REQUIRED IMPORTED_TARGET liblz4)

add_roadspan_library(formats .)
# The system's own headers define many short names as macros, so those who include them stay apart.
compile_in_units(roadspan_formats read/ system/ "osm_pbf|multipolygon")
target_compile_options(roadspan_formats PRIVATE $<$<CONFIG:Release>:-O2>)
target_include_directories(roadspan_formats SYSTEM PRIVATE ${OSMIUM_INCLUDE_DIR} ${TOML_INCLUDE_DIR})
target_link_libraries(
  roadspan_formats
  PUBLIC roadspan::network GDAL::GDAL PkgConfig::ROADSPAN_C_LIBRARIES
  PRIVATE BZip2::BZip2 EXPAT::EXPAT Iconv::Iconv PkgConfig::ROADSPAN_LZ4 SQLite::SQLite3 ZLIB::ZLIB
          Threads::Threads)

# Compiles text files in, as pairs of a name and a text, so that the command needs no data files.
function(embed_documents pattern include_file)
  file(GLOB files CONFIGURE_DEPENDS ${pattern})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
  set(documents "")
  foreach(path IN LISTS files)
    get_filename_component(name ${path} NAME_WE)
    file(READ ${path} text)
    string(APPEND documents "{\"${name}\", R\"text(${text})text\"},\n")
  endforeach()
  file(CONFIGURE OUTPUT ${include_file} CONTENT "@documents@" @ONLY)
endfunction()

embed_documents(write/qml/*.qml qml_documents.inc)
embed_documents(rules/profiles/*.toml profile_documents.inc)
embed_documents(rules/identities/*.toml profile_identities.inc)
target_include_directories(roadspan_formats PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
