# cpack makes one .deb of all that cmake --install copies.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The coded-ofdm developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS libns3-dev)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot, fonts-dejavu-core")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "The library, its headers and error tables, and the coded-ofdm programs.")
include(CPack)
