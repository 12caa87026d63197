# PostgreSQL's client library, without TLS.
fetch postgresql-15
licence source/COPYRIGHT
configure --without-zlib --without-readline ac_cv_file__dev_urandom=no
make -C source/src/interfaces/libpq --jobs "$jobs" all-shared-lib
"$host-strip" -o "$prefix/bin/libpq.dll" source/src/interfaces/libpq/libpq.dll
cp source/src/interfaces/libpq/libpq.a "$prefix/lib/libpq.dll.a"
cp source/src/interfaces/libpq/libpq-fe.h source/src/include/{postgres_ext.h,pg_config.h,pg_config_ext.h} \
  "$prefix/include"
