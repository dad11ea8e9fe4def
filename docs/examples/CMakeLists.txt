# cmake -S . -B build && cmake --build build
cmake_minimum_required(VERSION 3.16)
project(examples C Fortran)

find_package(PkgConfig REQUIRED)
pkg_check_modules(DGELASTIC REQUIRED IMPORTED_TARGET dgelastic)

add_executable(first first.c)
target_link_libraries(first PkgConfig::DGELASTIC)

pkg_get_variable(DGELASTIC_MODULE_DIR dgelastic includedir)
add_executable(column column.f90 ${DGELASTIC_MODULE_DIR}/dgelastic.f90)
target_link_libraries(column PkgConfig::DGELASTIC)
