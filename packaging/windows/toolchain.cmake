# Cross-compiles for 64-bit Windows with Debian's MinGW, against what build-dependencies made.
# ROADSPAN_WINDOWS_CACHE in the environment moves the cache, for this file as for that script.

set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR AMD64)

# Only the posix flavour has std::thread and std::mutex.
set(CMAKE_C_COMPILER x86_64-w64-mingw32-gcc-posix)
set(CMAKE_CXX_COMPILER x86_64-w64-mingw32-g++-posix)
set(CMAKE_RC_COMPILER x86_64-w64-mingw32-windres)

if(NOT "$ENV{ROADSPAN_WINDOWS_CACHE}" STREQUAL "")
  set(roadspan_cache "$ENV{ROADSPAN_WINDOWS_CACHE}")
elseif(NOT "$ENV{XDG_CACHE_HOME}" STREQUAL "")
  set(roadspan_cache "$ENV{XDG_CACHE_HOME}/roadspan/windows")
else()
  set(roadspan_cache "$ENV{HOME}/.cache/roadspan/windows")
endif()
set(ROADSPAN_WINDOWS_PREFIX "${roadspan_cache}/prefix" CACHE PATH "The libraries built for Windows")
list(APPEND CMAKE_TRY_COMPILE_PLATFORM_VARIABLES ROADSPAN_WINDOWS_PREFIX)
unset(roadspan_cache)

# Programs come from this machine. Headers and libraries never do.
set(CMAKE_FIND_ROOT_PATH "${ROADSPAN_WINDOWS_PREFIX}" /usr/x86_64-w64-mingw32)
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_PACKAGE ONLY)
list(APPEND CMAKE_MODULE_PATH "${ROADSPAN_WINDOWS_PREFIX}/share/cmake/modules")
set(ENV{PKG_CONFIG_LIBDIR} "${ROADSPAN_WINDOWS_PREFIX}/lib/pkgconfig")
set(ENV{PKG_CONFIG_PATH} "")
