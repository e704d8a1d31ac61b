# `cpack` in the build folder wraps the installed tree as a .deb and a tarball.

set(CPACK_GENERATOR DEB TGZ)
set(CPACK_PACKAGE_CONTACT "The loxc authors")
set(CPACK_PACKAGE_DESCRIPTION
  "A bytecode VM, an LLVM JIT, a native compiler and tools for the language of Crafting Interpreters.")
set(CPACK_STRIP_FILES ON)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# What dpkg-shlibdeps cannot see: the REPL opens libedit at run time, and -o links with c++.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libedit2, g++")

include(CPack)
