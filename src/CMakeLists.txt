cmake_minimum_required(VERSION 3.21)
project(twt_bnb LANGUAGES C)

option(TWT_CHECKED "Build with bounds checks and the address and undefined-behaviour sanitizers" OFF)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(Cython MODULE REQUIRED VERSION 3.1)
include(UseCython)
find_package(Threads REQUIRED)
link_libraries(Threads::Threads)

if(TWT_CHECKED)
  set(checks True)
  add_compile_options(-O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
else()
  set(checks False)
endif()

# Cython resolves cimports by package path, so the sources are mirrored into the package's shape.
set(stage "${CMAKE_CURRENT_BINARY_DIR}/stage")
file(GLOB sources CONFIGURE_DEPENDS *.pyx *.pxd)
file(CONFIGURE OUTPUT "${stage}/twt_bnb/__init__.py" CONTENT "")
file(CONFIGURE OUTPUT "${stage}/twt_bnb/_core/__init__.py" CONTENT "")
configure_file(../twt_bnb/embed.pxd "${stage}/twt_bnb/embed.pxd" COPYONLY)

foreach(source IN LISTS sources)
  cmake_path(GET source FILENAME file)
  cmake_path(GET source STEM module)
  if(module STREQUAL "embed")
    set(package twt_bnb)
  else()
    set(package twt_bnb/_core)
  endif()
  configure_file("${source}" "${stage}/${package}/${file}" COPYONLY)
  if(file MATCHES "pyx$")
    cython_transpile("${stage}/${package}/${file}" LANGUAGE C OUTPUT_VARIABLE generated
      CYTHON_ARGS -3 -I "${stage}"
        -X boundscheck=${checks},initializedcheck=${checks},wraparound=False,cdivision=True
        -X auto_pickle=False,binding=False)
    Python_add_library(${module} MODULE "${generated}" WITH_SOABI)
    target_include_directories(${module} PRIVATE . ../twt_bnb/include)
    # Fused multiply-adds would make the ascent's path depend on the processor.
    target_compile_options(${module} PRIVATE $<$<C_COMPILER_ID:GNU,Clang,AppleClang>:-ffp-contract=off>)
    install(TARGETS ${module} DESTINATION ${package})
  endif()
endforeach()
