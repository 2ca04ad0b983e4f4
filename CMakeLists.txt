cmake_minimum_required(VERSION 3.18)
project(coded-ofdm VERSION 0.1.0 LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

find_package(Threads REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(nlohmann_json REQUIRED)
find_package(pugixml REQUIRED)
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI COMPONENTS CXX)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS model/*.cc helper/*.cc)
file(GLOB_RECURSE headers CONFIGURE_DEPENDS model/*.h helper/*.h)
list(FILTER headers EXCLUDE REGEX "-impl\\.h$")
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include/ns3)
foreach(header ${headers})
  get_filename_component(name ${header} NAME)
  file(CREATE_LINK ${header} ${PROJECT_BINARY_DIR}/include/ns3/${name} SYMBOLIC)
endforeach()

add_compile_options(-Wall -Wextra)
add_library(coded-ofdm SHARED ${sources})
target_include_directories(coded-ofdm PUBLIC ${PROJECT_BINARY_DIR}/include)
target_compile_options(coded-ofdm PRIVATE -O2 -fvect-cost-model=dynamic -fcx-limited-range
                                          -fno-math-errno -fno-semantic-interposition)
target_link_libraries(
  coded-ofdm
  PUBLIC ns3-core ns3-network ns3-mobility ns3-propagation ns3-spectrum ns3-antenna ns3-wifi
         ns3-internet ns3-applications ns3-traffic-control ns3-flow-monitor ns3-stats
  PRIVATE fftw3f Eigen3::Eigen Threads::Threads nlohmann_json::nlohmann_json pugixml::pugixml
          ${CMAKE_DL_LIBS})
if(MPI_CXX_FOUND)
  target_link_libraries(coded-ofdm PRIVATE ${MPI_CXX_LIBRARIES})
  set_source_files_properties(helper/program/mpi-ranks.cc PROPERTIES
    COMPILE_DEFINITIONS CODED_OFDM_HAVE_MPI INCLUDE_DIRECTORIES "${MPI_CXX_INCLUDE_DIRS}")
endif()
set_source_files_properties(model/link/table-store.cc PROPERTIES COMPILE_DEFINITIONS
                            CODED_OFDM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
set_source_files_properties(model/base/simd-kernels-avx2.cc PROPERTIES COMPILE_OPTIONS "-mavx2;-mfma")
set_source_files_properties(model/base/simd-kernels-avx512.cc PROPERTIES COMPILE_OPTIONS
                            "-mavx512f;-mavx512cd;-mavx512dq;-mavx512bw;-mfma")

# examples/NAME.cc is a program, with the sources in examples/NAME/ if that folder exists.
file(GLOB programs CONFIGURE_DEPENDS examples/*.cc)
foreach(program ${programs})
  get_filename_component(name ${program} NAME_WE)
  file(GLOB parts CONFIGURE_DEPENDS examples/${name}/*.cc)
  add_executable(${name} ${program} ${parts})
  target_compile_options(${name} PRIVATE -O1)
  target_link_libraries(${name} coded-ofdm Threads::Threads)
endforeach()

file(GLOB_RECURSE tests CONFIGURE_DEPENDS test/*.cc)
add_executable(coded-ofdm-test-runner EXCLUDE_FROM_ALL ${tests})
target_compile_options(coded-ofdm-test-runner PRIVATE -O1)
target_link_libraries(coded-ofdm-test-runner coded-ofdm Threads::Threads)
set_source_files_properties(test/coded-ofdm-test.cc PROPERTIES COMPILE_DEFINITIONS
                            CODED_OFDM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
