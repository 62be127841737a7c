# The tests mostly wait on real deadlines, so more of them run at once than there are cores.
set(BEDWATCH_SYSTEM_JOBS 6 CACHE STRING "System tests to run at once")
add_test(NAME system
         COMMAND /usr/bin/python3 -B -m pytest -q -n ${BEDWATCH_SYSTEM_JOBS} -m "not slow" ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(system PROPERTIES LABELS system TIMEOUT 900 RUN_SERIAL TRUE
                                       ENVIRONMENT BEDWATCH=$<TARGET_FILE:bedwatch>)
