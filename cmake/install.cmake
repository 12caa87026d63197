# What `cmake --install` and the Debian package hold.
include(CMakePackageConfigHelpers)

install(TARGETS roadspan)
configure_file(packaging/roadspan.1.in roadspan.1 @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/roadspan.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES packaging/roadspan.bash RENAME roadspan
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES ${PROJECT_BINARY_DIR}/roadspan-qgis.zip DESTINATION ${CMAKE_INSTALL_DATADIR}/roadspan)
install(DIRECTORY io/rules/profiles DESTINATION ${CMAKE_INSTALL_DATADIR}/roadspan)
# Not under doc/, which minimal systems leave out of every package.
install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DATADIR}/roadspan USE_SOURCE_PERMISSIONS)
install(DIRECTORY docs/ DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES LICENSE RENAME copyright DESTINATION ${CMAKE_INSTALL_DOCDIR})

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/roadspan)
install(DIRECTORY core/include/ plugin/jobs/include/ TYPE INCLUDE)
install(EXPORT roadspan-targets NAMESPACE roadspan:: DESTINATION ${package_folder})
write_basic_package_version_file(roadspan-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/roadspan-config.cmake ${PROJECT_BINARY_DIR}/roadspan-config-version.cmake
        DESTINATION ${package_folder})
