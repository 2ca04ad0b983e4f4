# The tests, benchmarks and fuzzers. None is built by default or installed.

add_executable(coded-ofdm-test-runner EXCLUDE_FROM_ALL test/runner/test-runner.cc
                                                       ${coded_ofdm_tests})
coded_ofdm_set_up_target(coded-ofdm-test-runner -O1)
target_link_libraries(coded-ofdm-test-runner PRIVATE coded-ofdm ${coded_ofdm_test_libraries})
set_source_files_properties(test/wifi/wifi-topology-test.cc PROPERTIES COMPILE_DEFINITIONS
                            "${coded_ofdm_test_definitions}")
if(CODED_OFDM_SANITIZE)
  target_compile_definitions(coded-ofdm-test-runner PRIVATE CODED_OFDM_SANITIZE)
endif()

# A peer's templates are compiled here, so a benchmark is optimised as the library is.
coded_ofdm_add_programs(bench -O2 benchmarks EXCLUDE_FROM_ALL)
add_custom_target(coded-ofdm-benchmarks)
foreach(name ${benchmarks})
  target_link_libraries(${name} PRIVATE itpp volk)
  add_dependencies(coded-ofdm-benchmarks ${name})
endforeach()

if(CODED_OFDM_SANITIZE AND CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  coded_ofdm_add_programs(fuzz -O1 fuzzers EXCLUDE_FROM_ALL)
  foreach(name ${fuzzers})
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  endforeach()
endif()
