-- Internal: how much memory a search may take when the user does not say.

local system = require "bpmnlua.core.os"

local limits = {}

---@param path string
---@return string
local function contents(path)
  local file <close> = io.open(path)
  return file and file:read("a") or ""
end

---The tightest limit on a control group or on any group above it.
---@param mount string
---@param group string?
---@param name string
---@return number
local function tightest(mount, group, name)
  local bytes = math.huge
  while group do
    bytes = math.min(bytes, tonumber(contents(("%s%s/%s"):format(mount, group, name))) or bytes)
    group = group:match("^(.*)/")
  end
  return bytes
end

---The memory of the machine, or less if the process's control group (version 1 or 2) or `ulimit -v` says so.
---@param root string where /proc and /sys are found
---@return integer
function limits.available_memory(root)
  local groups = "\n" .. contents(root .. "/proc/self/cgroup")
  local unified = tightest(root .. "/sys/fs/cgroup", groups:match("\n0::([^\n]*)"), "memory.max")
  local legacy =
    tightest(root .. "/sys/fs/cgroup/memory", groups:match(":memory:([^\n]*)"), "memory.limit_in_bytes")
  return math.floor(math.min(system.memory(), unified, legacy))
end

local default

---Half of what is available: the checker's own tables, and other programs, need the rest.
---@return integer bytes
function limits.default_memory()
  default = default or limits.available_memory("") // 2
  return default
end

return limits
