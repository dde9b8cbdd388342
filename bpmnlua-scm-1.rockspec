-- For `luarocks --lua-version 5.4 make` in a checkout, after scripts/setup and scripts/build-page.
rockspec_format = "3.0"
package = "bpmnlua"
version = "scm-1"
source = { url = "file://." }
description = {
  summary = "Finds control-flow errors in BPMN models",
  license = "MIT",
}
supported_platforms = { "linux" }
dependencies = { "lua >= 5.4, < 5.5" }
build = {
  type = "cmake",
  variables = {
    CMAKE_INSTALL_PREFIX = "$(PREFIX)",
    BPMNLUA_ROCK_LIBDIR = "$(LIBDIR)",
  },
}
