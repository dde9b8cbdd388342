# Adds the libFuzzer program to a build with clang. scripts/fuzz passes this file as CMAKE_PROJECT_INCLUDE.
add_compile_options(-fsanitize=fuzzer-no-link)
add_compile_definitions(BL_SEPARATE_BLOCKS)

function(add_fuzzer)
  add_executable(fuzzer fuzz/fuzzer.c)
  target_link_libraries(fuzzer engine bindings ${LPEG_STATIC} ${LUA_STATIC} ${NAUTY_STATIC} ${common_libraries})
  target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
endfunction()
cmake_language(DEFER CALL add_fuzzer)
