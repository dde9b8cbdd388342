-- Internal: what `system:proposition` does. A proposition is a name for a set of states.
local Query = require "bpmnlua.propositions.query"
local errors = require "bpmnlua.errors"

local propositions = {}

local defined = setmetatable({}, { __mode = "k" })

---@param system bpmnlua.System
---@return table<string, string[]|function> by name: its conditions, or its Lua function
function propositions.of(system)
  defined[system] = defined[system] or {}
  return defined[system]
end

---@param system bpmnlua.System
---@param name string
---@return string? objection
local function object_to_name(system, name)
  if
    not (utf8.len(name) and name:find "^[%a_\128-\255][%w_\128-\255%-]*$" and name:find "[%w\128-\255]")
    or name:find "%-$"
  then
    return "a name has letters, digits, '_' and '-', and starts with a letter"
  end
  if propositions.of(system)[name] then return "there already is a proposition of that name" end
  if system.grammar:rule_info(name) then return "there already is a rule of that name" end
end

---@param system bpmnlua.System
---@param definition table
---@return fun(query: bpmnlua.Query)
local function filler(system, definition)
  return function(query)
    if definition.condition then return definition.condition(query:rule()) end
    if not system.set.proposition then
      query:fail "this language takes a proposition only as a graph condition or a function"
    end
    return system.set.proposition(query, definition)
  end
end

---@param system bpmnlua.System
---@param name string
---@param definition table|string|fun(state: table): any
function propositions.define(system, name, definition)
  if type(definition) == "string" then definition = { file = definition } end
  local file = type(definition) == "table" and definition.file or nil
  if
    type(definition) == "table"
    and definition.condition ~= nil
    and type(definition.condition) ~= "function"
  then
    error("proposition: condition: want a function, found " .. type(definition.condition), 2)
  end
  local function refuse(message)
    errors.raise { file = file and tostring(file), message = ("proposition '%s': %s"):format(name, message) }
  end
  system.grammar:build()
  local objection = object_to_name(system, name)
  if objection then refuse(objection) end
  propositions.of(system)[name] = type(definition) == "function" and definition
    or Query.run(system, { name = name, exact = true }, filler(system, definition), refuse)
end

return propositions
