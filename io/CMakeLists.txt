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
target_include_directories(roadspan_formats SYSTEM PRIVATE ${OSMIUM_INCLUDE_DIR} ${TOML_INCLUDE_DIR})
target_link_libraries(
  roadspan_formats
  PUBLIC roadspan::network GDAL::GDAL PkgConfig::ROADSPAN_C_LIBRARIES
  PRIVATE BZip2::BZip2 EXPAT::EXPAT Iconv::Iconv PkgConfig::ROADSPAN_LZ4 SQLite::SQLite3 ZLIB::ZLIB
          Threads::Threads)

# Compiles text files in, as pairs of a name and a text, so that the command needs no data files.
function(embed_documents pattern include_file source)
  file(GLOB files CONFIGURE_DEPENDS ${pattern})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
  set(documents "")
  foreach(path IN LISTS files)
    get_filename_component(name ${path} NAME_WE)
    file(READ ${path} text)
    string(APPEND documents "{\"${name}\", R\"text(${text})text\"},\n")
  endforeach()
  file(CONFIGURE OUTPUT ${include_file} CONTENT "@documents@" @ONLY)
  set_source_files_properties(${source} PROPERTIES INCLUDE_DIRECTORIES ${CMAKE_CURRENT_BINARY_DIR})
endfunction()

embed_documents(write/qml/*.qml qml_documents.inc write/styles.cpp)
embed_documents(rules/profiles/*.toml profile_documents.inc rules/profile_file.cpp)
embed_documents(rules/identities/*.toml profile_identities.inc rules/profile_file.cpp)
install(DIRECTORY rules/profiles DESTINATION ${CMAKE_INSTALL_DATADIR}/roadspan)
