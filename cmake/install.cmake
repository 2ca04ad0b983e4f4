# What cmake --install copies. An installed tree still works when it is moved.

include(CMakePackageConfigHelpers)

file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(coded-ofdm ${programs} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
foreach(name ${programs})
  set_target_properties(${name} PROPERTIES INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
  install(TARGETS ${name})
endforeach()

install(TARGETS coded-ofdm EXPORT coded-ofdm)
install(FILES ${coded_ofdm_public_headers} ${header_dir}/coded-ofdm-config.h
              ${header_dir}/coded-ofdm-module.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/ns3)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/coded-ofdm RENAME copyright)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/coded-ofdm)
install(EXPORT coded-ofdm NAMESPACE coded-ofdm:: DESTINATION ${package_dir}
        FILE coded-ofdmConfig.cmake)
write_basic_package_version_file(coded-ofdmConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/coded-ofdmConfigVersion.cmake DESTINATION ${package_dir})

file(RELATIVE_PATH lib_to_include ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(JOIN coded_ofdm_ns3_libraries " " ns3_link_flags)
configure_file(cmake/coded-ofdm.pc.in coded-ofdm.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/coded-ofdm.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
