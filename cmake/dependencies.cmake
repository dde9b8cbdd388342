find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(HEADERS REQUIRED lua5.4 libxml-2.0 libxxhash nauty)
pkg_check_modules(PLUGIN REQUIRED libedit libmicrohttpd libzip)
include_directories(SYSTEM ${HEADERS_INCLUDE_DIRS} ${PLUGIN_INCLUDE_DIRS})

find_program(LUA_PROGRAM lua5.4 REQUIRED)
find_file(ARGPARSE_SOURCE argparse.lua PATHS /usr/share/lua/5.4 /usr/local/share/lua/5.4 REQUIRED)
find_file(DKJSON_SOURCE dkjson.lua PATHS /usr/share/lua/5.4 /usr/local/share/lua/5.4 REQUIRED)

# Each shared library adds to the start-up time, so the program takes archives where they exist.
find_library(LUA_STATIC liblua5.4.a REQUIRED)
find_library(LPEG_STATIC liblua5.4-lpeg.a REQUIRED)
find_library(LPEG_SHARED lua5.4-lpeg REQUIRED)
find_library(NAUTY_STATIC NAMES libnauty.a nauty REQUIRED)
find_library(NAUTY_SHARED nauty REQUIRED)

set(common_libraries xml2 xxhash m Threads::Threads ${CMAKE_DL_LIBS})
set(plugin_libraries ${PLUGIN_LIBRARIES} Threads::Threads)
