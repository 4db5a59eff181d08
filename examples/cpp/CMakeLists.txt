cmake_minimum_required(VERSION 3.21)
project(search LANGUAGES CXX)

find_package(twt_bnb REQUIRED)
find_package(Threads REQUIRED)

add_executable(search search.cpp)
target_compile_features(search PRIVATE cxx_std_17)
target_link_libraries(search twt_bnb::twt_bnb Threads::Threads)
