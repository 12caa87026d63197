find_package(BZip2 REQUIRED)
find_package(EXPAT REQUIRED)
find_package(Iconv REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(ZLIB REQUIRED)
find_package(Threads REQUIRED)
find_path(OSMIUM_INCLUDE_DIR osmium/version.hpp REQUIRED)

add_roadspan_library(formats .)
target_include_directories(roadspan_formats SYSTEM PRIVATE ${OSMIUM_INCLUDE_DIR})
target_link_libraries(
  roadspan_formats
  PUBLIC roadspan::network GDAL::GDAL PkgConfig::ROADSPAN_C_LIBRARIES
  PRIVATE BZip2::BZip2 EXPAT::EXPAT Iconv::Iconv SQLite::SQLite3 ZLIB::ZLIB Threads::Threads)

# The QGIS styles are compiled in, as pairs of a name and a text, so that the command needs no data files.
file(GLOB styles CONFIGURE_DEPENDS write/qml/*.qml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${styles})
set(documents "")
foreach(style IN LISTS styles)
  get_filename_component(name ${style} NAME_WE)
  file(READ ${style} text)
  string(APPEND documents "{\"${name}\", R\"qml(${text})qml\"},\n")
endforeach()
file(CONFIGURE OUTPUT qml_documents.inc CONTENT "@documents@" @ONLY)
set_source_files_properties(write/styles.cpp PROPERTIES INCLUDE_DIRECTORIES ${CMAKE_CURRENT_BINARY_DIR})
