find_package(doctest REQUIRED)
find_library(rapidcheck_library rapidcheck REQUIRED)
find_library(sndfile_library sndfile REQUIRED)
# EDFlib checks our files. The program does not use it, since it refuses cut-off and discontinuous ones.
find_library(edf_library NAMES edf EDFlib REQUIRED)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
set_target_properties(test_support PROPERTIES UNITY_BUILD OFF)
target_link_libraries(test_support PUBLIC pipeline hal doctest::doctest ${rapidcheck_library} ${edf_library}
                      ${sndfile_library})
target_compile_definitions(test_support PUBLIC BEDWATCH_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# Each folder with *_test.cpp files is one program: tests/pipeline/dsp gives test_pipeline_dsp.
file(GLOB_RECURSE test_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
list(TRANSFORM test_files REPLACE "/[^/]*$" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)
foreach(folder IN LISTS folders)
  string(REPLACE "/" "_" name "test_${folder}")
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${name} ${sources})
  target_link_libraries(${name} PRIVATE test_support)
  if(folder MATCHES "^(config|daemon)")
    target_link_libraries(${name} PRIVATE ${CMAKE_MATCH_1})
  endif()
  # Tests gain nothing from optimisation but a slower build.
  target_compile_options(${name} PRIVATE -O0 -U_FORTIFY_SOURCE)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES LABELS unit)
endforeach()

foreach(folder system bench fuzz rigs/training)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt)
    add_subdirectory(${folder})
  endif()
endforeach()
