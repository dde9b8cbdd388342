-- Internal: reading and writing whole files. Failures are raised as error objects that name the file.

local errors = require "bpmnlua.errors"
local system = require "bpmnlua.core.os"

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

---@param path string
---@param content string
---@return boolean? written
---@return string? problem
local function write_directly(path, content)
  local file, problem = io.open(path, "wb")
  if not file then return nil, problem end
  local written
  written, problem = file:write(content)
  local closed, close_problem = file:close()
  return written and closed, problem or close_problem
end

---Replaces a file whole or not at all. A device or a pipe is written to directly.
---@param path string
---@param text string
function files.write(path, text)
  local target = system.real_path(path) or path
  local direct = (system.kind(path) or "file") ~= "file"
  local draft = direct and path or ("%s.%d.part"):format(target, system.process_id())
  local written, problem = write_directly(draft, text)
  if written and not direct then
    written, problem = os.rename(draft, target)
  end
  if written then return end
  if not direct then os.remove(draft) end
  fail(path, "write", problem)
end

return files
