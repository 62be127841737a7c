cmake_minimum_required(VERSION 3.25)
project(bedwatch VERSION 0.1.0 LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2")

option(BEDWATCH_TESTS "Build the tests" ON)
option(BEDWATCH_PCH "Precompile the heavy library headers" ON)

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
pkg_check_modules(devices REQUIRED IMPORTED_TARGET alsa libiio sndfile)
pkg_check_modules(yaml REQUIRED IMPORTED_TARGET yaml-cpp)
pkg_check_modules(services REQUIRED IMPORTED_TARGET libmosquitto spdlog libsystemd sqlite3 libmicrohttpd libcurl libsodium)

# With -DCMAKE_UNITY_BUILD=ON, as in ./dev, each folder compiles as one unit in a fraction of the time.
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
function(add_folder_library folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/(daemon/cli/main|pipeline/types/samples)\\.cpp$")
  add_library(${folder} STATIC ${sources})
  set_target_properties(${folder} PROPERTIES UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH group)
    cmake_path(RELATIVE_PATH group BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(REPLACE "/" "_" group ${group})
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

# The sample types stand alone so that hal can use them and nothing else of the pipeline.
add_library(samples STATIC pipeline/types/samples.cpp)

add_folder_library(pipeline)
target_link_libraries(pipeline PUBLIC samples PkgConfig::kissfft)
target_compile_options(pipeline PRIVATE -O3 -fno-math-errno)

add_folder_library(hal)
target_link_libraries(hal PUBLIC samples Threads::Threads PRIVATE PkgConfig::gpiod PkgConfig::devices)
target_compile_options(hal PRIVATE -O2)
string(REGEX MATCH "^[0-9]+" gpiod_major ${gpiod_VERSION})
target_compile_definitions(hal PRIVATE BEDWATCH_GPIOD_MAJOR=${gpiod_major})

add_folder_library(config)
target_link_libraries(config PUBLIC pipeline hal PRIVATE PkgConfig::yaml)

add_folder_library(daemon)
target_link_libraries(daemon PUBLIC config PkgConfig::services nlohmann_json::nlohmann_json)
target_compile_definitions(daemon PUBLIC BEDWATCH_VERSION="${PROJECT_VERSION}")
if(BEDWATCH_PCH)
  target_precompile_headers(daemon PRIVATE <nlohmann/json.hpp> <spdlog/spdlog.h> <condition_variable> <deque> <thread>)
endif()

file(GLOB_RECURSE assets CONFIGURE_DEPENDS daemon/*)
list(FILTER assets INCLUDE REGEX "/daemon/.*/assets/")
list(JOIN assets "|" asset_list)
add_custom_command(
  OUTPUT embedded_files.cpp
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR}/daemon -DFILES=${asset_list} -DOUTPUT=embedded_files.cpp
          -P ${PROJECT_SOURCE_DIR}/daemon/service/embed_files.cmake
  DEPENDS ${assets} daemon/service/embed_files.cmake
  VERBATIM)
target_sources(daemon PRIVATE embedded_files.cpp)

add_executable(bedwatch daemon/cli/main.cpp)
target_link_libraries(bedwatch PRIVATE daemon)
install(TARGETS bedwatch)

if(BEDWATCH_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
