find_package(benchmark REQUIRED)

foreach(name pipeline_cost soak)
  add_executable(${name} EXCLUDE_FROM_ALL ${name}.cpp)
  target_link_libraries(${name} PRIVATE pipeline hal)
endforeach()
target_link_libraries(pipeline_cost PRIVATE benchmark::benchmark_main)
