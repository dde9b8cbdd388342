-- Grammars to and from Groove's .gps folders.

local builder = require "bpmnlua.builder"
local core = require "bpmnlua.core.groove"

local groove = {}

---@param path string
---@return string
local function name_of(path)
  return (path:gsub("/+$", ""):match("[^/]*$"):gsub("%.zip$", ""):gsub("%.gps$", ""))
end

---Internal: whether `read` is the way to open this path.
---@param path string
---@return boolean
function groove.is_grammar(path)
  return path:lower():find("%.zip$") ~= nil or require("bpmnlua.core.os").kind(path) == "directory"
end

---@class bpmnlua.groove.Info
---@field name string
---@field start string the start graph that was read
---@field starts string[] all that the grammar has
---@field warnings { code: string, message: string, elements: string[] }[]

---Reads a .gps folder, or a zip archive of one. Raises on whatever it cannot run with Groove's meaning.
---@param path string
---@param options? { start?: string }
---@return bpmnlua.Grammar
---@return bpmnlua.groove.Info
function groove.read(path, options)
  if type(path) ~= "string" then error("groove.read: want a path, found " .. type(path), 2) end
  path = path:gsub("(.)/+$", "%1")
  local files = require("bpmnlua.groove.folder").read(path)
  local info = { name = name_of(path), starts = {}, warnings = {} }
  local grammar = builder.grammar { name = info.name }
  local start, isomorphism_ignored = core.read(grammar, path, files, options and options.start)
  info.start = start
  for _, file in ipairs(files) do
    info.starts[#info.starts + 1] = file[1]:gsub("/", "."):match("^(.*)%.gst$")
  end
  if isomorphism_ignored then
    local message = "checkIsomorphism=false is ignored: isomorphic states count as one"
    info.warnings[1] = { code = "ignored-setting", message = message, elements = {} }
  end
  return grammar, info
end

return groove
