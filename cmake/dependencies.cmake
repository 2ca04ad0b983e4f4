# Finds the libraries other than ns-3, and names all that are missing in one message.

find_package(Threads REQUIRED)
find_path(CODED_OFDM_BOOST_DIR boost/math/special_functions/beta.hpp)
find_path(CODED_OFDM_EIGEN_DIR Eigen/Core PATH_SUFFIXES eigen3)
find_path(CODED_OFDM_XSIMD_DIR xsimd/xsimd.hpp)
find_path(CODED_OFDM_JSON_DIR nlohmann/json.hpp)
find_path(CODED_OFDM_FFTW_DIR fftw3.h)
find_path(CODED_OFDM_PUGIXML_DIR pugixml.hpp)
find_library(CODED_OFDM_FFTW_LIBRARY fftw3f)
find_library(CODED_OFDM_PUGIXML_LIBRARY pugixml)

set(coded_ofdm_include_dirs "")
set(coded_ofdm_libraries ${CMAKE_THREAD_LIBS_INIT} ${CMAKE_DL_LIBS})
set(coded_ofdm_missing "")

macro(coded_ofdm_require name title package)
  if(NOT CODED_OFDM_${name}_DIR OR CODED_OFDM_${name}_LIBRARY MATCHES "-NOTFOUND$")
    string(APPEND coded_ofdm_missing "  ${title} (Debian package ${package})\n")
  endif()
  list(APPEND coded_ofdm_include_dirs ${CODED_OFDM_${name}_DIR})
  if(DEFINED CODED_OFDM_${name}_LIBRARY)
    list(APPEND coded_ofdm_libraries ${CODED_OFDM_${name}_LIBRARY})
  endif()
endmacro()

coded_ofdm_require(BOOST "Boost.Math" libboost-dev)
coded_ofdm_require(EIGEN "Eigen 3" libeigen3-dev)
coded_ofdm_require(XSIMD "xsimd" libxsimd-dev)
coded_ofdm_require(JSON "JSON for Modern C++" nlohmann-json3-dev)
coded_ofdm_require(FFTW "FFTW 3, single precision" libfftw3-dev)
coded_ofdm_require(PUGIXML "pugixml" libpugixml-dev)
if(coded_ofdm_missing)
  message(FATAL_ERROR "coded-ofdm needs these libraries, and did not find them:\n"
                      "${coded_ofdm_missing}"
                      "Install them, or add their prefix to CMAKE_PREFIX_PATH.")
endif()

option(CODED_OFDM_MPI "Spread sweeps over the ranks of mpirun, if MPI is installed" ON)
set(coded_ofdm_has_mpi OFF)
if(CODED_OFDM_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
  if(MPI_CXX_FOUND)
    set(coded_ofdm_has_mpi ON)
    list(APPEND coded_ofdm_libraries ${MPI_CXX_LIBRARIES})
  else()
    message(STATUS "coded-ofdm: no MPI, so a sweep runs on one machine")
  endif()
endif()

# Refuses an unsupported ns-3, and writes ns3/coded-ofdm-config.h into header_dir.
function(coded_ofdm_accept_ns3 release header_dir)
  set(oldest 37)
  set(newest 48)
  if(NOT CODED_OFDM_NS3_MINOR)
    string(REGEX MATCH "^3\\.([0-9]+)" matched "${release}")
    set(CODED_OFDM_NS3_MINOR "${CMAKE_MATCH_1}")
    if(NOT matched
       OR CODED_OFDM_NS3_MINOR LESS oldest
       OR CODED_OFDM_NS3_MINOR GREATER newest)
      message(
        FATAL_ERROR
          "coded-ofdm supports ns-3.${oldest} to ns-3.${newest}, and ns-3.35 with waf; this is "
          "ns-${release}. To try it as if it were ns-3.${newest}, configure with "
          "-DCODED_OFDM_NS3_MINOR=${newest}.")
    endif()
  endif()
  # ns-3-dev has no number. It is past 3.48 once its interference helper has this member.
  set(header ${CMAKE_SOURCE_DIR}/src/wifi/model/interference-helper.h)
  if(EXISTS ${header})
    file(STRINGS ${header} is_later REGEX "m_bandStates")
  endif()
  if(is_later)
    set(CODED_OFDM_NS3_MINOR 49)
  endif()
  configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/coded-ofdm-config.h.in
                 ${header_dir}/coded-ofdm-config.h @ONLY)
  set(coded_ofdm_ns3_minor ${CODED_OFDM_NS3_MINOR} PARENT_SCOPE)
endfunction()
