cmake_minimum_required(VERSION 3.21)
project(twt_bnb LANGUAGES C)

option(TWT_CHECKED "Build with bounds checks and the address and undefined-behaviour sanitizers" OFF)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
if(MSVC)
  message(FATAL_ERROR "twt_bnb needs Clang or GCC; docs/platforms.md says how to get Clang on Windows.")
elseif(WIN32)
  add_compile_definitions(MS_WIN64)  # which Python's headers define only for Microsoft's compiler
  add_link_options(-static)          # so that no library of the compiler's is needed at run time
  # GCC spills AVX registers to a stack that it cannot align on Windows.
  add_compile_options($<$<C_COMPILER_ID:GNU>:-Wa,-muse-unaligned-vector-move>)
else()
  find_package(Threads REQUIRED)
  link_libraries(Threads::Threads)
endif()
include_directories(runtime kernels ../twt_bnb/include)

# Fused multiply-adds would make the ascent's path depend on the processor.
add_compile_options(-ffp-contract=off)
set(checked 0)
if(TWT_CHECKED)
  set(checked 1)
  add_compile_options(-O1 -g1 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

# Every build by pip configures anew, and this translates only what has changed.
set(stage "${CMAKE_CURRENT_BINARY_DIR}/stage")
execute_process(COMMAND "${Python_EXECUTABLE}" "${CMAKE_CURRENT_SOURCE_DIR}/transpile.py" "${stage}" ${checked}
  COMMAND_ERROR_IS_FATAL ANY)

file(GLOB_RECURSE modules RELATIVE "${stage}" "${stage}/*.c")
foreach(source IN LISTS modules)
  cmake_path(GET source STEM module)
  cmake_path(GET source PARENT_PATH package)
  Python_add_library(${module} MODULE "${stage}/${source}" WITH_SOABI)
  install(TARGETS ${module} DESTINATION ${package})
endforeach()
target_sources(runtime PRIVATE runtime/platform.c)
target_sources(kernels PRIVATE kernels/vectors.c)
add_subdirectory(library)
