# Debian has it ready for MinGW. Only the static library is taken, so that it is the one that is found.
installed_licence libz-mingw-w64-dev
cp "/usr/$host/lib/libz.a" "$prefix/lib"
cp "/usr/$host"/include/{zlib.h,zconf.h} "$prefix/include"
pkg_config_file zlib "$(sed -n 's/^#define ZLIB_VERSION "\(.*\)"/\1/p' "$prefix/include/zlib.h")" -lz
