# The Python package. It holds the QGIS plugin too, since QGIS may import either copy as `roadspan`.
set(ROADSPAN_PYTHON_DIR "" CACHE STRING "Where the Python package goes, under the prefix. Empty: where python3 looks")

set(folder "${ROADSPAN_PYTHON_DIR}")
if(NOT folder)
  find_program(ROADSPAN_PYTHON python3 HINTS /usr/bin DOC "The Python to install for, and to test with")
  if(NOT ROADSPAN_PYTHON)
    message(STATUS "There is no python3, so the Python package will not be installed")
    return()
  endif()
  # The folder depends on the prefix, which `cmake --install` and CPack may change.
  install(CODE "execute_process(
    COMMAND \"${ROADSPAN_PYTHON}\" \"${CMAKE_CURRENT_SOURCE_DIR}/site_folder.py\" \"\${CMAKE_INSTALL_PREFIX}\"
    OUTPUT_VARIABLE site_folder OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)")
  set(folder "\${site_folder}")
endif()

install(DIRECTORY roadspan/ ../qgis/toolbox DESTINATION ${folder}/roadspan PATTERN __pycache__ EXCLUDE)
