# Which files make the module, and how each is compiled. Shared by the standalone and contrib builds.

set(coded_ofdm_root ${CMAKE_CURRENT_SOURCE_DIR})

# Lists the files that match the patterns, relative to the current folder.
function(coded_ofdm_glob result mode)
  file(${mode} files RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS ${ARGN})
  set(${result} ${files} PARENT_SCOPE)
endfunction()

coded_ofdm_glob(coded_ofdm_sources GLOB_RECURSE model/*.cc helper/*.cc)
coded_ofdm_glob(coded_ofdm_headers GLOB_RECURSE model/*.h helper/*.h)
list(FILTER coded_ofdm_headers EXCLUDE REGEX "-impl\\.h$")

# The headers that the manual's names need are installed. The others serve only this build.
file(STRINGS cmake/public-headers.txt public_names)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS cmake/public-headers.txt)
list(JOIN public_names "|" public_pattern)
set(coded_ofdm_public_headers ${coded_ofdm_headers})
list(FILTER coded_ofdm_public_headers INCLUDE REGEX "/(${public_pattern})$")

# Makes each header "ns3/NAME.h", as in an ns-3 tree.
function(coded_ofdm_link_headers folder)
  foreach(header ${ARGN})
    get_filename_component(name ${header} NAME)
    file(CREATE_LINK ${coded_ofdm_root}/${header} ${folder}/${name} SYMBOLIC)
  endforeach()
endfunction()

coded_ofdm_glob(coded_ofdm_tests GLOB_RECURSE test/*.cc)
list(FILTER coded_ofdm_tests EXCLUDE REGEX "^test/(runner|consumer)/")

# NAME.cc is a program, together with the sources in NAME/ if that folder exists.
function(coded_ofdm_get_program main name_result sources_result)
  get_filename_component(name ${main} NAME_WE)
  string(REGEX REPLACE "\\.cc$" "" folder ${main})
  coded_ofdm_glob(parts GLOB ${folder}/*.cc)
  set(${name_result} ${name} PARENT_SCOPE)
  set(${sources_result} ${main} ${parts} PARENT_SCOPE)
endfunction()

# The settings of everything that is compiled here. level is the -O flag.
function(coded_ofdm_set_up_target target level)
  target_include_directories(${target} SYSTEM PRIVATE ${coded_ofdm_include_dirs})
  target_compile_options(${target} PRIVATE -Wall -Wextra
                                           $<IF:$<BOOL:${CODED_OFDM_WERROR}>,-Werror,-Wno-error>)
  if(COMMAND build_lib)
    # In a tree ns-3's headers are not system headers, and -Wextra finds fault with them.
    target_compile_options(${target} PRIVATE -Wno-unused-parameter -Wno-deprecated-copy)
  endif()
  if(CODED_OFDM_OPTIMIZE)
    target_compile_options(${target} PRIVATE ${level})
  endif()
  if(CODED_OFDM_UNITY)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
    # GCC takes an included .cc file for a header.
    target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
    get_target_property(sources ${target} SOURCES)
    foreach(source ${sources})
      get_filename_component(folder ${source} DIRECTORY)
      string(MAKE_C_IDENTIFIER "in/${folder}" group)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endforeach()
  endif()
endfunction()

function(coded_ofdm_set_up_library target)
  coded_ofdm_set_up_target(${target} -O2)
  target_compile_options(
    ${target} PRIVATE -fno-math-errno
                      $<$<CXX_COMPILER_ID:GNU>:-fvect-cost-model=dynamic -fcx-limited-range
                      -fno-semantic-interposition>)
  if(CODED_OFDM_OPTIMIZE AND NOT CODED_OFDM_SANITIZE)
    target_compile_definitions(${target} PRIVATE EIGEN_NO_DEBUG)
  endif()
endfunction()

# The library looks for its tables beside itself, in a build tree as when it is installed.
function(coded_ofdm_place_tables build_dir install_dir)
  file(MAKE_DIRECTORY ${build_dir}/coded-ofdm)
  file(CREATE_LINK ${coded_ofdm_root}/data/tables ${build_dir}/coded-ofdm/tables SYMBOLIC)
  install(DIRECTORY ${coded_ofdm_root}/data/tables DESTINATION ${install_dir}/coded-ofdm)
endfunction()

# Only these two files may use wide instructions; the library chooses among them at run time.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  set_source_files_properties(model/base/simd/simd-kernels-avx2.cc PROPERTIES COMPILE_OPTIONS
                              "-mavx2;-mfma")
  set_source_files_properties(model/base/simd/simd-kernels-avx512.cc PROPERTIES COMPILE_OPTIONS
                              "-mavx512f;-mavx512cd;-mavx512dq;-mavx512bw;-mfma")
endif()
if(coded_ofdm_has_mpi)
  list(TRANSFORM MPI_CXX_INCLUDE_DIRS PREPEND -isystem OUTPUT_VARIABLE mpi_options)
  set_source_files_properties(
    helper/program/mpi-ranks.cc PROPERTIES COMPILE_DEFINITIONS CODED_OFDM_HAVE_MPI
                                           COMPILE_OPTIONS "${mpi_options}")
endif()
set_source_files_properties(test/coded-ofdm-test.cc PROPERTIES COMPILE_DEFINITIONS
                            CODED_OFDM_SOURCE_DIR="${coded_ofdm_root}")
