# The installed tree finds its parts relative to itself (src/lua/embedded.c), so it can be moved.

set(manuals ${CMAKE_BINARY_DIR}/bpmnlua.1 ${CMAKE_BINARY_DIR}/bpmnlua.bash)
add_custom_command(
  OUTPUT ${manuals}
  COMMAND ${LUA_PROGRAM} cmake/manuals.lua ${PROJECT_VERSION} ${manuals}
  DEPENDS cmake/manuals.lua lua/bpmnlua/cli/commands.lua lua/bpmnlua/cli/help.lua
  WORKING_DIRECTORY ${CMAKE_SOURCE_DIR})
add_custom_target(manuals ALL DEPENDS ${manuals})

install(TARGETS bpmnlua DESTINATION bin)

# LuaRocks takes modules from one folder, which it merges into its tree's lib/lua/5.4.
if(BPMNLUA_ROCK_LIBDIR)
  install(TARGETS lua_module DESTINATION ${BPMNLUA_ROCK_LIBDIR})
  install(TARGETS ${plugins} DESTINATION ${BPMNLUA_ROCK_LIBDIR}/bpmnlua/plugins)
  install(DIRECTORY ${CMAKE_SOURCE_DIR}/build/web DESTINATION ${BPMNLUA_ROCK_LIBDIR}/bpmnlua OPTIONAL)
  return()
endif()

install(TARGETS lua_module DESTINATION lib/lua/5.4)
install(FILES packaging/bpmnlua.lua DESTINATION share/lua/5.4)
install(TARGETS ${plugins} DESTINATION lib/bpmnlua)
install(DIRECTORY ${CMAKE_BINARY_DIR}/web DESTINATION share/bpmnlua OPTIONAL)
install(DIRECTORY templates examples DESTINATION share/bpmnlua)

configure_file(packaging/bpmnlua.pc.in bpmnlua.pc @ONLY)
install(TARGETS library DESTINATION lib)
install(FILES src/library/bpmnlua.h DESTINATION include)
install(FILES ${CMAKE_BINARY_DIR}/bpmnlua.pc DESTINATION lib/pkgconfig)

install(FILES ${CMAKE_BINARY_DIR}/bpmnlua.1 DESTINATION share/man/man1)
install(FILES ${CMAKE_BINARY_DIR}/bpmnlua.bash DESTINATION share/bash-completion/completions RENAME bpmnlua)
install(FILES README.md DESTINATION share/doc/bpmnlua)
install(DIRECTORY docs DESTINATION share/doc/bpmnlua)

# The program contains these libraries, so their notices go with it.
install(FILES LICENSE DESTINATION share/doc/bpmnlua RENAME copyright)
foreach(package liblua5.4-dev lua-lpeg lua-argparse lua-dkjson libnauty2-dev libnauty-dev libxxhash-dev)
  if(EXISTS /usr/share/doc/${package}/copyright)
    file(REAL_PATH /usr/share/doc/${package}/copyright notice)
    install(FILES ${notice} DESTINATION share/doc/bpmnlua/third-party RENAME ${package})
  endif()
endforeach()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The bpmnlua authors")
set(CPACK_PACKAGE_DESCRIPTION
    "Checks BPMN models, UML activity diagrams, Petri nets and Groove grammars for\ndeadlocks and other faults.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "lua5.4, lua-busted, graphviz, parallel")
include(CPack)
