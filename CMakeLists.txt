cmake_minimum_required(VERSION 3.18)

set(CODED_OFDM_VERSION 1.0.0)

# ns-3 defines build_lib before it reads a folder of contrib/.
if(NOT COMMAND build_lib)
  project(
    coded-ofdm
    VERSION ${CODED_OFDM_VERSION}
    DESCRIPTION "PCC-, HC- and PC-OFDM for the Wi-Fi models of ns-3"
    LANGUAGES CXX)
endif()

option(CODED_OFDM_OPTIMIZE "Optimise the module whatever the build type or ns-3 profile" ON)
option(CODED_OFDM_UNITY "Compile the sources of each folder as one translation unit" OFF)
option(CODED_OFDM_WERROR "Treat compiler warnings as errors" OFF)

include(cmake/dependencies.cmake)
include(cmake/sources.cmake)

if(COMMAND build_lib)
  # ns-3 learns which modules this one needs by searching the text of this file.
  set(coded_ofdm_ns3_libraries ${libwifi} ${libinternet} ${libapplications} ${libmobility}
                               ${libpropagation} ${libspectrum} ${libbuildings} ${libflow-monitor})
  include(cmake/contrib.cmake)
else()
  include(cmake/standalone.cmake)
endif()
