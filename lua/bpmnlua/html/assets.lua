-- Internal: the built scripts and styles of the page and the report.

local errors = require "bpmnlua.errors"
local files = require "bpmnlua.files"
local system = require "bpmnlua.core.os"

---@param name string
---@return string content
return function(name)
  local folder = system.shipped_folder("web", "share/bpmnlua/web")
  local path = folder and folder .. "/" .. name
  if not (path and system.kind(path)) then
    errors.raise {
      message = ("the web assets (share/bpmnlua/web/%s) are missing; scripts/build-page builds them with npm"):format(
        name
      ),
    }
  end
  return files.read(path)
end
