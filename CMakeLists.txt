# For add_subdirectory and FetchContent. It runs cargo, and gives the targets mojiconv::mojiconv, which is
# shared if BUILD_SHARED_LIBS says so, and mojiconv::static. docs/installing.md describes the variables.
cmake_minimum_required(VERSION 3.16)
project(mojiconv LANGUAGES C)

find_program(MOJICONV_CARGO NAMES $ENV{CARGO} cargo PATHS "$ENV{HOME}/.cargo/bin" "$ENV{USERPROFILE}/.cargo/bin"
  NO_CMAKE_FIND_ROOT_PATH)
if(NOT MOJICONV_CARGO)
  message(FATAL_ERROR "mojiconv is written in Rust. Install cargo, or set MOJICONV_CARGO to its path.")
endif()
set(MOJICONV_CHARSETS "" CACHE STRING "The groups of charsets to build, or empty for all")
set(MOJICONV_TARGET "" CACHE STRING "Rust's name for the target, if it is not found from CMake's")
set(MOJICONV_TARGET_DIR "${CMAKE_CURRENT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
include(make/target.cmake)

# Cargo makes only the archive, and so needs no linker for the target. A packaged crate has no capi/ to ask for.
if(MSVC)
  set(name mojiconv.lib)
else()
  set(name libmojiconv.a)
endif()
set(built "${MOJICONV_TARGET_DIR}/${triple}/release/${name}")
set(archive "${CMAKE_CURRENT_BINARY_DIR}/rust/${name}")
string(REPLACE ";" "," charsets "${MOJICONV_CHARSETS}")
if(charsets)
  set(charsets "MOJICONV_CHARSETS=${charsets}")
endif()
add_custom_target(mojiconv_cargo
  COMMAND "${CMAKE_COMMAND}" -E env ${charsets} "${MOJICONV_CARGO}" rustc --release --target "${triple}"
    --target-dir "${MOJICONV_TARGET_DIR}" --lib --no-default-features --features c-api --crate-type staticlib
    -- --cfg freestanding
  BYPRODUCTS "${built}" WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}" USES_TERMINAL VERBATIM)

# A program that uses gnulib has a locale_charset of its own. On Apple's systems ours is weak already.
if(MINGW)
  set(finish "${CMAKE_OBJCOPY}" -R .llvmbc --redefine-sym locale_charset=mojiconv_locale_charset
    --redefine-sym rust_eh_personality=mojiconv_eh_personality)
elseif(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
  set(finish "${CMAKE_OBJCOPY}" -R .llvmbc --weaken-symbol=locale_charset)
else()
  set(finish "${CMAKE_COMMAND}" -E copy)
endif()
file(MAKE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/rust")
add_custom_command(OUTPUT "${archive}" COMMAND ${finish} "${built}" "${archive}" DEPENDS "${built}" VERBATIM)
add_custom_target(mojiconv_archive DEPENDS "${archive}")
add_dependencies(mojiconv_archive mojiconv_cargo)

add_library(mojiconv_static STATIC make/localcharset.c)
add_dependencies(mojiconv_static mojiconv_archive)
set_target_properties(mojiconv_static PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(mojiconv_static INTERFACE include)
target_link_libraries(mojiconv_static INTERFACE "${archive}" ${CMAKE_DL_LIBS})
add_library(mojiconv::static ALIAS mojiconv_static)
if(NOT BUILD_SHARED_LIBS)
  add_library(mojiconv::mojiconv ALIAS mojiconv_static)
  return()
endif()

add_library(mojiconv_shared SHARED make/localcharset.c)
add_dependencies(mojiconv_shared mojiconv_archive)
set_target_properties(mojiconv_shared PROPERTIES OUTPUT_NAME mojiconv SOVERSION 0 C_VISIBILITY_PRESET default)
target_include_directories(mojiconv_shared INTERFACE include)
target_link_libraries(mojiconv_shared PRIVATE "${archive}" ${CMAKE_DL_LIBS})
add_library(mojiconv::mojiconv ALIAS mojiconv_shared)

# It exports what the headers declare.
set(exports "EXPORTS\n_libiconv_version DATA\n")
foreach(header iconv.h localcharset.h mojiconv.h)
  file(STRINGS include/${header} declarations REGEX "^[a-z][a-z_ ]*[ *][a-z_]+\\(")
  string(REGEX MATCHALL "[a-z_]+\\(" functions "${declarations}")
  string(REPLACE "(" "" functions "${functions}")
  foreach(function ${functions})
    string(APPEND exports "${function}\n")
    if(APPLE)
      target_link_options(mojiconv_shared PRIVATE "LINKER:-u,_${function}")
    elseif(NOT WIN32)
      target_link_options(mojiconv_shared PRIVATE "LINKER:-u,${function}")
    endif()
  endforeach()
endforeach()
if(WIN32)
  file(GENERATE OUTPUT "${CMAKE_CURRENT_BINARY_DIR}/mojiconv.def" CONTENT "${exports}")
  target_sources(mojiconv_shared PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/mojiconv.def")
  set_target_properties(mojiconv_shared PROPERTIES PREFIX "")
endif()
