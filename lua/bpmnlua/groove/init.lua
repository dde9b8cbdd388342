-- Grammars to and from Groove's .gps folders.

local arguments = require "bpmnlua.arguments"
local builder = require "bpmnlua.builder"
local core = require "bpmnlua.core.groove"

local groove = {}

---@param path string
---@return string
local function name_of(path)
  return (path:gsub("/+$", ""):match("[^/]*$"):gsub("%.zip$", ""):gsub("%.gps$", ""))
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
  arguments.check("groove.read: options", options, "table|nil")
  arguments.check("groove.read: options.start", options and options.start, "string|nil")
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

---@param source any a system or a grammar
---@return bpmnlua.Grammar
local function grammar_of(source)
  local grammar = type(source) == "table" and source.grammar or source
  if getmetatable(grammar) ~= "bpmnlua.grammar" then
    error("want a system or a grammar, found " .. type(source), 3)
  end
  return grammar:build()
end

---The export as a zip archive that holds the folder NAME.gps.
---@param source bpmnlua.System|bpmnlua.Grammar
---@param name? string "grammar" by default
---@return string bytes
function groove.zip(source, name)
  if name ~= nil and type(name) ~= "string" then error("groove.zip: want a name, found " .. type(name), 2) end
  local files = core.files(grammar_of(source))
  local folder = (name or "grammar"):gsub("[%c/\\:]", "_"):gsub("^%.", "_") .. ".gps/"
  for _, file in ipairs(files) do
    file[1] = folder .. file[1]
  end
  local bytes, problem = require("bpmnlua.core.zip").pack(files)
  return bytes
    or require("bpmnlua.errors").raise { kind = "io", message = "cannot make a zip archive: " .. problem }
end

---Writes a .gps folder, or a zip archive of one if the path ends in .zip. What is there already is
---replaced only if it is an earlier export that has not been changed.
---@param source bpmnlua.System|bpmnlua.Grammar
---@param path string
function groove.export(source, path)
  if type(path) ~= "string" or path:find("\0", 1, true) then
    error("export: want a path, found " .. type(path), 2)
  end
  local grammar = grammar_of(source)
  if not path:lower():find("%.zip$") then return core.save(grammar, path) end
  local kind = require("bpmnlua.core.os").kind(path)
  if kind then
    core.check_replaceable(path, kind == "file" and require("bpmnlua.groove.folder").entries(path) or {})
  end
  require("bpmnlua.files").write(path, groove.zip(grammar, name_of(path)))
end

return groove
