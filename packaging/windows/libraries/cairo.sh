# A DLL, since it is under the LGPL or the MPL. It holds pixman, libpng and zlib, and draws text with Windows'
# fonts.
fetch cairo
licence source/COPYING*

# Debian patches configure.ac in ways that do not matter here. With equal times, make regenerates nothing.
find source -type f -exec touch --reference source/COPYING {} +

# Libtool puts static libraries into a DLL only when told not to check them.
configure --disable-static --enable-{png,svg,win32,win32-font} \
  --disable-{fc,ft,gobject,interpreter,pdf,ps,pthread,script,trace,xcb,xlib} \
  CPPFLAGS="-I$prefix/include" LDFLAGS="-L$prefix/lib" lt_cv_deplibs_check_method=pass_all
# libpng needs zlib, and Cairo's _FORTIFY_SOURCE needs libssp.
make -C source/src --jobs "$jobs" LIBS="-lz -Wl,-l:libssp.a" install-strip
