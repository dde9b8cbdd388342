-- Internal: reading and writing whole files. Failures are raised as error objects that name the file.

local errors = require "bpmnlua.errors"

local files = {}

---@param path string
---@param action string
---@param problem string? a message of `io`, which may begin with a path
local function fail(path, action, problem)
  local cause = tostring(problem):match("([^:]*)$"):gsub("^ ", "")
  errors.raise { kind = "io", file = path, message = ("cannot %s: %s"):format(action, cause) }
end

---@param path string
---@return string
function files.read(path)
  local file <close>, problem = io.open(path, "rb")
  local text
  if file then
    text, problem = file:read("a")
  end
  if not text then fail(path, "read", problem) end
  return text
end

---Replaces a file whole or not at all, and keeps its permissions. A device or a pipe is written to directly.
---@param path string
---@param text string
function files.write(path, text)
  local written, problem = require "bpmnlua.core.replace"(path, text)
  if not written then fail(path, "write", problem) end
end

return files
