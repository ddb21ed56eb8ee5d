# cmake -G Ninja -B build && cmake --build build && forthbind run build/shapes.fth area.fth

cmake_minimum_required(VERSION 3.20)
project(shapes NONE)

find_program(FORTHBIND forthbind REQUIRED)

set(bindings "${CMAKE_CURRENT_BINARY_DIR}/shapes.fth")
add_custom_command(
    OUTPUT "${bindings}"
    COMMAND "${FORTHBIND}" import shapes.h -I include -o "${bindings}" --depfile "${bindings}.d"
    DEPFILE "${bindings}.d"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    VERBATIM)
add_custom_target(shapes ALL DEPENDS "${bindings}")
