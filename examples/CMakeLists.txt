# Read only by an ns-3 tree; cmake/standalone.cmake builds the same programs without one.

coded_ofdm_glob(mains GLOB *.cc)
foreach(main ${mains})
  coded_ofdm_get_program(${main} name sources)
  build_lib_example(
    NAME ${name}
    SOURCE_FILES ${sources}
    LIBRARIES_TO_LINK ${coded_ofdm_ns3_libraries}
    IGNORE_PCH)
  if(TARGET ${name})
    coded_ofdm_set_up_target(${name} -O1)
  endif()
endforeach()
