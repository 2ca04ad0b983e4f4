# The build as contrib/coded-ofdm of an ns-3 tree.

get_filename_component(folder ${CMAKE_CURRENT_SOURCE_DIR} NAME)
if(NOT folder STREQUAL "coded-ofdm")
  message(FATAL_ERROR "ns-3 names a module after its folder, so this one must be in "
                      "contrib/coded-ofdm. Rename contrib/${folder}.")
endif()
coded_ofdm_accept_ns3("${NS3_VER}" ${CMAKE_HEADER_OUTPUT_DIRECTORY})

set(internal_headers ${coded_ofdm_headers})
list(REMOVE_ITEM internal_headers ${coded_ofdm_public_headers})
coded_ofdm_link_headers(${CMAKE_HEADER_OUTPUT_DIRECTORY} ${internal_headers})

# ns-3's precompiled header is made with other flags than ours.
build_lib(
  LIBNAME coded-ofdm
  SOURCE_FILES ${coded_ofdm_sources}
  HEADER_FILES ${coded_ofdm_public_headers}
  LIBRARIES_TO_LINK ${coded_ofdm_ns3_libraries} ${coded_ofdm_libraries}
  TEST_SOURCES ${coded_ofdm_tests}
  IGNORE_PCH)

# Older releases compile a module in an object library.
if(TARGET ${libcoded-ofdm}-obj)
  coded_ofdm_set_up_library(${libcoded-ofdm}-obj)
else()
  coded_ofdm_set_up_library(${libcoded-ofdm})
endif()
if(TARGET ${libcoded-ofdm}-test)
  coded_ofdm_set_up_target(${libcoded-ofdm}-test -O1)
endif()

coded_ofdm_place_tables(${CMAKE_LIBRARY_OUTPUT_DIRECTORY} ${CMAKE_INSTALL_LIBDIR})
install(FILES ${CMAKE_HEADER_OUTPUT_DIRECTORY}/coded-ofdm-config.h
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/ns3)
