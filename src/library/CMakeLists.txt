# The C library. It takes only Python's headers, and loads Python when it is first used.
add_library(twt_bnb SHARED calls.c find.c start.c)
target_include_directories(twt_bnb PRIVATE ${Python_INCLUDE_DIRS})
target_link_libraries(twt_bnb ${CMAKE_DL_LIBS})
set_target_properties(twt_bnb PROPERTIES C_VISIBILITY_PRESET hidden PREFIX lib IMPORT_PREFIX lib)
if(NOT WIN32)
  set(run_path "-Wl,-rpath,\${prefix}/lib")
endif()
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  target_link_options(twt_bnb PRIVATE -Wl,-z,nodelete)  # Python cannot be started twice
endif()

include(CMakePackageConfigHelpers)
write_basic_package_version_file(twt_bnbConfigVersion.cmake VERSION ${SKBUILD_PROJECT_VERSION}
  COMPATIBILITY AnyNewerVersion)
configure_file(twt_bnbConfig.cmake.in twt_bnbConfig.cmake @ONLY)
configure_file(twt_bnb.pc.in twt_bnb.pc @ONLY)
set(here "${CMAKE_CURRENT_BINARY_DIR}")
install(TARGETS twt_bnb DESTINATION twt_bnb/lib)
install(FILES "${here}/twt_bnbConfig.cmake" "${here}/twt_bnbConfigVersion.cmake" DESTINATION twt_bnb/lib/cmake/twt_bnb)
install(FILES "${here}/twt_bnb.pc" DESTINATION twt_bnb/lib/pkgconfig)
