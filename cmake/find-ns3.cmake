# Finds an ns-3 that is already built, and sets coded_ofdm_ns3_release and coded_ofdm_ns3_libraries.
#
# ns-3's own CMake package is of no use here: Debian's names include folders that may not exist.
# Debian calls a library libns3-core.so.37, and ns-3 itself calls it libns3.37-core-default.so.

find_path(CODED_OFDM_NS3_DIR ns3/yans-wifi-phy.h DOC "The folder that holds ns-3's ns3/ headers")
set(cores "")
if(CODED_OFDM_NS3_DIR)
  get_filename_component(prefix ${CODED_OFDM_NS3_DIR} DIRECTORY)
  foreach(folder lib/${CMAKE_LIBRARY_ARCHITECTURE} lib64 lib)
    if(NOT cores)
      file(GLOB cores ${prefix}/${folder}/libns3*-core*${CMAKE_SHARED_LIBRARY_SUFFIX})
      list(FILTER cores EXCLUDE REGEX "-core-test[^/]*$")
    endif()
  endforeach()
endif()
if(NOT cores)
  unset(CODED_OFDM_NS3_DIR CACHE)
  message(FATAL_ERROR "coded-ofdm did not find ns-3 with its wifi module. Install it (Debian "
                      "package libns3-dev), or add its prefix to CMAKE_PREFIX_PATH.")
endif()

list(GET cores 0 core)
get_filename_component(real_core ${core} REALPATH)
if(real_core MATCHES "/libns3-core\\.so\\.([0-9]+)[^/]*$")
  set(coded_ofdm_ns3_release 3.${CMAKE_MATCH_1})
else()
  string(REGEX REPLACE "^.*/libns(3[^/]*)-core[^/]*$" "\\1" coded_ofdm_ns3_release ${real_core})
endif()

set(coded_ofdm_ns3_libraries "")
foreach(module wifi internet applications mobility propagation spectrum antenna traffic-control
               buildings flow-monitor stats network core)
  string(REGEX REPLACE "-core([^/]*)$" "-${module}\\1" file ${core})
  if(NOT EXISTS ${file})
    message(FATAL_ERROR "coded-ofdm needs ns-3's ${module} module, and there is no ${file}.")
  endif()
  list(APPEND coded_ofdm_ns3_libraries ${file})
endforeach()
message(STATUS "coded-ofdm: using ns-${coded_ofdm_ns3_release}, ${core}")

# The tests also run a mesh and WAVE, where ns-3 has them.
set(coded_ofdm_test_libraries "")
set(coded_ofdm_test_definitions "")
foreach(module mesh wave)
  string(REGEX REPLACE "-core([^/]*)$" "-${module}\\1" file ${core})
  if(EXISTS ${file})
    string(TOUPPER ${module} name)
    list(APPEND coded_ofdm_test_libraries ${file})
    list(APPEND coded_ofdm_test_definitions CODED_OFDM_HAVE_${name})
  endif()
endforeach()
