# Runs cargo. The target mojiconv_cargo makes `cargo_archive`, and mojiconv_command makes `cargo_command`.

find_program(MOJICONV_CARGO NAMES $ENV{CARGO} cargo PATHS "$ENV{HOME}/.cargo/bin" "$ENV{USERPROFILE}/.cargo/bin"
  NO_CMAKE_FIND_ROOT_PATH)
if(NOT MOJICONV_CARGO)
  message(FATAL_ERROR "mojiconv is written in Rust. Install cargo, or set MOJICONV_CARGO to its path.")
endif()
get_filename_component(cargo_folder "${MOJICONV_CARGO}" DIRECTORY)
find_program(MOJICONV_RUSTC NAMES $ENV{RUSTC} rustc HINTS "${cargo_folder}" NO_CMAKE_FIND_ROOT_PATH)
execute_process(COMMAND "${MOJICONV_RUSTC}" --print host-tuple OUTPUT_VARIABLE host OUTPUT_STRIP_TRAILING_WHITESPACE)

set(triple "${MOJICONV_TARGET}")
if(NOT triple)
  set(machine "${CMAKE_C_COMPILER_TARGET}")
  if(NOT machine AND NOT MSVC)
    execute_process(COMMAND "${CMAKE_C_COMPILER}" -dumpmachine OUTPUT_VARIABLE machine
      OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  endif()
  include("${CMAKE_CURRENT_LIST_DIR}/target.cmake")
  mojiconv_triple(triple "${machine}" "${host}")
endif()
if(NOT triple)
  message(FATAL_ERROR "Set MOJICONV_TARGET to Rust's name for ${CMAKE_SYSTEM_NAME} on ${CMAKE_SYSTEM_PROCESSOR}.")
endif()

# `cargo package` leaves out any folder that has a manifest, so the crate carries capi/ under other names.
if(NOT EXISTS "${PROJECT_SOURCE_DIR}/capi/Cargo.toml")
  file(COPY make/capi DESTINATION "${PROJECT_SOURCE_DIR}")
  file(RENAME "${PROJECT_SOURCE_DIR}/capi/manifest" "${PROJECT_SOURCE_DIR}/capi/Cargo.toml")
  file(READ make/capi/workspace workspace)
  file(APPEND "${PROJECT_SOURCE_DIR}/Cargo.toml" "${workspace}")
endif()

set(cargo "${CMAKE_COMMAND}" -E env)
foreach(variable MOJICONV_CHARSETS MOJICONV_KERNELS)
  if(${variable})
    string(REPLACE ";" "," value "${${variable}}")
    list(APPEND cargo "${variable}=${value}")
  endif()
endforeach()
list(APPEND cargo "${MOJICONV_CARGO}" rustc --release --target "${triple}" --target-dir "${MOJICONV_TARGET_DIR}")
set(cargo_output "${MOJICONV_TARGET_DIR}/${triple}/release")

# Cargo makes only the archive, and so needs no linker for the target.
set(cargo_archive "${cargo_output}/${CMAKE_STATIC_LIBRARY_PREFIX}mojiconv${CMAKE_STATIC_LIBRARY_SUFFIX}")
add_custom_target(mojiconv_cargo COMMAND ${cargo} --package mojiconv-capi --crate-type staticlib
  BYPRODUCTS "${cargo_archive}" WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" USES_TERMINAL VERBATIM)

if(MOJICONV_COMMAND)
  set(link_options "")
  if(NOT MSVC)
    separate_arguments(link_options UNIX_COMMAND "${CMAKE_C_FLAGS} ${CMAKE_EXE_LINKER_FLAGS}")
    list(TRANSFORM link_options PREPEND -Clink-arg=)
    list(APPEND link_options "-Clinker=${CMAKE_C_COMPILER}")
  endif()
  set(cargo_command "${cargo_output}/mojiconv${CMAKE_EXECUTABLE_SUFFIX}")
  add_custom_target(mojiconv_command ALL COMMAND ${cargo} --package mojiconv --bin mojiconv -- ${link_options}
    BYPRODUCTS "${cargo_command}" WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" USES_TERMINAL VERBATIM)
endif()
