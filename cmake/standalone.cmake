# The build against an ns-3 that is already built, alone or inside another project.

include(GNUInstallDirs)
include(cmake/find-ns3.cmake)

set(header_dir ${PROJECT_BINARY_DIR}/include/ns3)
coded_ofdm_accept_ns3(${coded_ofdm_ns3_release} ${header_dir})
if(coded_ofdm_ns3_minor GREATER_EQUAL 46)
  set(cxx_standard 23)
elseif(coded_ofdm_ns3_minor GREATER_EQUAL 41)
  set(cxx_standard 20)
else()
  set(cxx_standard 17)
endif()

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

option(CODED_OFDM_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
if(CODED_OFDM_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -g1
                      -fno-omit-frame-pointer $<$<CXX_COMPILER_ID:Clang>:-fsanitize=fuzzer-no-link>)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

coded_ofdm_link_headers(${header_dir} ${coded_ofdm_headers})
set(module_header "")
foreach(name ${public_names})
  string(APPEND module_header "#include \"ns3/${name}\"\n")
endforeach()
file(CONFIGURE OUTPUT ${header_dir}/coded-ofdm-module.h CONTENT "${module_header}")

add_library(coded-ofdm SHARED ${coded_ofdm_sources})
add_library(coded-ofdm::coded-ofdm ALIAS coded-ofdm)
coded_ofdm_set_up_library(coded-ofdm)
set_target_properties(coded-ofdm PROPERTIES SOVERSION
                                            ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_compile_features(coded-ofdm PUBLIC cxx_std_${cxx_standard})
target_include_directories(coded-ofdm PUBLIC $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>
                                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(coded-ofdm SYSTEM PUBLIC ${CODED_OFDM_NS3_DIR})
target_link_libraries(coded-ofdm PUBLIC ${coded_ofdm_ns3_libraries} ${CMAKE_THREAD_LIBS_INIT}
                                 PRIVATE ${coded_ofdm_libraries})
coded_ofdm_place_tables(${CMAKE_LIBRARY_OUTPUT_DIRECTORY} ${CMAKE_INSTALL_LIBDIR})

# Adds the programs of a folder, and lists their targets. Further arguments go to add_executable.
function(coded_ofdm_add_programs folder level result)
  coded_ofdm_glob(mains GLOB ${folder}/*.cc)
  set(names "")
  foreach(main ${mains})
    coded_ofdm_get_program(${main} name sources)
    add_executable(${name} ${ARGN} ${sources})
    coded_ofdm_set_up_target(${name} ${level})
    target_link_libraries(${name} PRIVATE coded-ofdm)
    list(APPEND names ${name})
  endforeach()
  set(${result} ${names} PARENT_SCOPE)
endfunction()

if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  coded_ofdm_add_programs(examples -O1 programs)
  include(cmake/development.cmake)
  include(cmake/install.cmake)
  include(cmake/debian-package.cmake)
else()
  coded_ofdm_add_programs(examples -O1 programs EXCLUDE_FROM_ALL)
  set(programs "")
  include(cmake/install.cmake)
endif()
