-- The files that the operands of `check` stand for.

local errors = require "bpmnlua.errors"
local system = require "bpmnlua.core.os"

local inputs = {}

---@class bpmnlua.cli.Input
---@field file string
---@field problem? bpmnlua.Error why it is known already that it cannot be checked

---@param path string
---@return boolean
local function is_grammar(path)
  return path:find("%.gps/*$") ~= nil or system.kind(path .. "/system.properties") == "file"
end

---@class bpmnlua.cli.Wanted
---@field options table for loading
---@field grammars boolean whether a folder's Groove grammars count among its models

---An extension may have two parts, as `bpmn20.xml` has.
---@param name string
---@param extensions table<string, boolean>
---@return boolean?
local function is_model(name, extensions)
  name = name:lower()
  return extensions[name:match("%.([^.]+)$")] or extensions[name:match("%.([^.]+%.[^.]+)$")]
end

---Hidden entries, `node_modules` and links to folders are passed over.
---@param folder string
---@param extensions table<string, boolean>
---@param grammars boolean
---@param found bpmnlua.cli.Input[]
local function scan(folder, extensions, grammars, found)
  local names, problem = system.list(folder)
  if not names then
    found[#found + 1] =
      { file = folder, problem = errors.new { kind = "io", message = "cannot read: " .. problem } }
  end
  for _, name in ipairs(names or {}) do
    local path = folder:gsub("/*$", "/", 1) .. name
    local kind, linked = system.kind(path)
    if name:find("^%.") or name == "node_modules" or kind == "other" then goto next end
    if kind ~= "directory" then
      if is_model(name, extensions) then found[#found + 1] = { file = path } end
    elseif is_grammar(path) then
      if grammars then found[#found + 1] = { file = path } end
    elseif not linked then
      scan(path, extensions, grammars, found)
    end
    ::next::
  end
end

---@param folder string
---@param wanted bpmnlua.cli.Wanted
---@return bpmnlua.cli.Input[]
local function folder_inputs(folder, wanted)
  local found = {}
  scan(folder, require("bpmnlua.languages").extensions(wanted.options), wanted.grammars, found)
  table.sort(found, function(left, right)
    return left.file < right.file
  end)
  -- A pipeline that is pointed at the wrong folder must not pass.
  found[1] = found[1]
    or { file = folder, problem = errors.new { message = "there is no model in this folder" } }
  return found
end

---Names come one a line, or with NUL between them as from `find -print0`.
---@return string[]
local function names_from_standard_input()
  local listing, problem = io.stdin:read("a")
  if not listing then errors.raise { kind = "io", message = "cannot read standard input: " .. problem } end
  if listing:find("^%s*<") or listing:find("^\u{FEFF}<") then
    errors.raise {
      message = "- reads file names from standard input; to check a model from there, name /dev/stdin",
    }
  end
  local names = {}
  for name in listing:gmatch(listing:find("\0", 1, true) and "[^\0]+" or "[^\r\n]+") do
    names[#names + 1] = name
  end
  return names
end

---@param operands string[]
---@param wanted bpmnlua.cli.Wanted
---@return bpmnlua.cli.Input[] inputs
---@return boolean many whether the user asked for more than one plain file
function inputs.collect(operands, wanted)
  local list, many = {}, #operands > 1
  for _, operand in ipairs(operands) do
    many = many or operand == "-"
    for _, path in ipairs(operand == "-" and names_from_standard_input() or { operand }) do
      local is_folder = system.kind(path) == "directory" and not is_grammar(path)
      local found = is_folder and folder_inputs(path, wanted) or { { file = path } }
      table.move(found, 1, #found, #list + 1, list)
      many = many or is_folder
    end
  end
  if not list[1] then errors.raise { message = "standard input names no file" } end
  return list, many
end

return inputs
