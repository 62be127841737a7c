cmake_minimum_required(VERSION 3.25)
project(bedwatch VERSION 0.2.0 LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2")

option(BEDWATCH_TESTS "Build the tests" ON)
option(BEDWATCH_PCH "Precompile the standard headers" ON)

# No fused multiply-add, so that ARM and x86 raise the same alarms from the same recording.
add_compile_options(-Wall -Wextra -Wconversion -Werror -Wno-psabi -Wno-missing-field-initializers -ffp-contract=off)
# GCC 12 sees overlaps in std::string that are not there (GCC bug 105329).
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13)
  add_compile_options(-Wno-error=array-bounds) # the same false alarm, under a new name
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_UNITY_BUILD)
  add_compile_options(-Wno-subobject-linkage) # takes an included .cpp file for a header
endif()
if(CMAKE_SIZEOF_VOID_P EQUAL 4)
  add_compile_definitions(_FILE_OFFSET_BITS=64)
endif()
include_directories(${PROJECT_SOURCE_DIR})

include(GNUInstallDirs)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(nlohmann_json REQUIRED)
pkg_check_modules(kissfft REQUIRED IMPORTED_TARGET kissfft-float)
pkg_check_modules(gpiod REQUIRED IMPORTED_TARGET libgpiod)
pkg_check_modules(devices REQUIRED IMPORTED_TARGET alsa zlib)
pkg_check_modules(yaml REQUIRED IMPORTED_TARGET yaml-cpp)
pkg_check_modules(services REQUIRED IMPORTED_TARGET libmosquitto fmt libsystemd sqlite3 libsodium libqrencode)
# Only the headers of these are used here. hal/os/shared_library.hpp loads each when it is needed.
pkg_check_modules(on_demand REQUIRED libcurl libiio libmicrohttpd sndfile)
include_directories(SYSTEM ${on_demand_INCLUDE_DIRS})

# With -DCMAKE_UNITY_BUILD=ON, as in ./dev, a unit is a second-level folder with all that is under it. Most of a small
# unit's time goes on the same standard templates, so hal's devices are one unit together.
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
function(compile_in_units target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources INCLUDE REGEX "\\.cpp$")
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    string(REGEX MATCH "^(hal/(recording|sim)|hal|[^/]+/[^/]+|[^/]+)" group ${folder})
    string(REPLACE "/" "_" group ${group})
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  if(BEDWATCH_PCH AND NOT target STREQUAL pipeline)
    target_precompile_headers(${target} REUSE_FROM samples)
    target_compile_options(${target} PRIVATE -Wno-error=invalid-pch) # a library's flags may make it unusable
  endif()
endfunction()

# Code that runs once, or at a person's pace, is optimised less, which takes a third off its compile time.
set(cold_flags $<$<CONFIG:Release>:-O1>)
set(cold_daemon_sources "^daemon/(cli|history/report)/")

function(add_folder_library folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${folder}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "${cold_daemon_sources}|^pipeline/types/samples\\.cpp$")
  add_library(${folder} STATIC ${sources})
  compile_in_units(${folder})
endfunction()

# The sample types stand alone so that hal can use them and nothing else of the pipeline.
add_library(samples STATIC pipeline/types/samples.cpp)
if(BEDWATCH_PCH)
  target_precompile_headers(samples PRIVATE <algorithm> <charconv> <cmath> <condition_variable> <deque>
                            <filesystem> <functional> <map> <memory> <mutex> <numeric> <optional> <span> <sstream>
                            <thread> <variant> <vector>)
endif()

add_folder_library(pipeline)
target_link_libraries(pipeline PUBLIC samples PkgConfig::kissfft)
target_compile_options(pipeline PRIVATE -O3 -fno-math-errno)
foreach(network body sound)
  set(weights pipeline/respiration/weights/${network}.bin)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${weights})
  file(READ ${weights} codes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," codes ${codes})
  file(CONFIGURE OUTPUT weights/${network}_weights.inc CONTENT ${codes})
endforeach()
target_include_directories(pipeline PRIVATE ${PROJECT_BINARY_DIR}/weights)
if(BEDWATCH_PCH)
  # Its own, since with a header that was precompiled at -O2, GCC inlines less than -O3 should.
  target_precompile_headers(pipeline PRIVATE <algorithm> <cmath> <memory> <optional> <span> <string> <vector>)
endif()

add_folder_library(hal)
target_link_libraries(hal PUBLIC samples Threads::Threads PRIVATE PkgConfig::gpiod PkgConfig::devices)
target_compile_options(hal PRIVATE -O2)
string(REGEX MATCH "^[0-9]+" gpiod_major ${gpiod_VERSION})
target_compile_definitions(hal PRIVATE BEDWATCH_GPIOD_MAJOR=${gpiod_major})

add_folder_library(config)
target_link_libraries(config PUBLIC pipeline hal PRIVATE PkgConfig::yaml)
target_compile_options(config PRIVATE ${cold_flags})

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} daemon/*.cpp)
list(FILTER sources INCLUDE REGEX ${cold_daemon_sources})
list(REMOVE_ITEM sources daemon/cli/main.cpp)
add_library(daemon_cold OBJECT ${sources})
compile_in_units(daemon_cold)
target_link_libraries(daemon_cold PUBLIC config PkgConfig::services)
target_compile_definitions(daemon_cold PUBLIC BEDWATCH_VERSION="${PROJECT_VERSION}")
target_compile_options(daemon_cold PRIVATE ${cold_flags})

add_folder_library(daemon)
target_link_libraries(daemon PUBLIC daemon_cold nlohmann_json::nlohmann_json)

file(GLOB_RECURSE assets CONFIGURE_DEPENDS daemon/*)
list(FILTER assets INCLUDE REGEX "/daemon/.*/assets/")
list(APPEND assets ${PROJECT_SOURCE_DIR}/config/bedwatch.yaml)
list(JOIN assets "|" asset_list)
add_custom_command(
  OUTPUT embedded_files.cpp
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR}/daemon -DFILES=${asset_list} -DOUTPUT=embedded_files.cpp
          -P ${PROJECT_SOURCE_DIR}/daemon/service/embed_files.cmake
  DEPENDS ${assets} daemon/service/embed_files.cmake
  VERBATIM)
# A target with a generated source waits for all that it links, so this one stands alone and leaves no core idle.
add_library(assets STATIC embedded_files.cpp)
target_link_libraries(daemon PUBLIC assets)

# The linker keeps the first copy of a template that it meets, so the best optimised objects go first.
add_executable(bedwatch $<TARGET_OBJECTS:pipeline> $<TARGET_OBJECTS:hal> $<TARGET_OBJECTS:daemon> daemon/cli/main.cpp)
target_link_libraries(bedwatch PRIVATE daemon)
compile_in_units(bedwatch)
target_compile_options(bedwatch PRIVATE ${cold_flags})
install(TARGETS bedwatch)

if(BEDWATCH_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
