-- Internal: from a request's JSON to arguments of the public API.
--
-- Several calls of that API take a string as the name of a file to read or to run: the `templates` option, an
-- option of free text, a proposition. So nothing of a request is passed on as it came: each value is copied
-- into a fresh table after a look at its type.

local bpmnlua = require "bpmnlua"
local dkjson = require "dkjson"
local document = require "bpmnlua.serve.document"
local errors = require "bpmnlua.errors"
local patterns = require "bpmnlua.patterns"

local request = {}

local EMPTY_MODEL = '<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL"/>'

---@param format string
local function refuse(format, ...)
  errors.raise { status = 400, message = format:format(...) }
end

---@param body string
---@return table
function request.decode(body)
  local decoded, value = pcall(dkjson.decode, body)
  if not decoded or type(value) ~= "table" then refuse("the request is not a JSON object") end
  return value
end

---@param object any
---@param name string|integer
---@param wanted "string"|"number"|"boolean"|"table"
---@return any? value
function request.optional(object, name, wanted)
  if type(object) ~= "table" then refuse("want an object with the field '%s'", name) end
  local value = object[name]
  if value ~= nil and type(value) ~= wanted then
    refuse("the field '%s' must be a %s", name, wanted == "table" and "list or an object" or wanted)
  end
  return value
end

---@param object any
---@param name string|integer
---@param wanted "string"|"number"|"boolean"|"table"
---@return any value
function request.required(object, name, wanted)
  local value = request.optional(object, name, wanted)
  if value == nil then refuse("the field '%s' is missing", name) end
  return value
end

---Copies a list or an object whose values are all of one type.
---@param object any
---@param name string
---@param wanted "string"|"number"
---@return table
function request.all(object, name, wanted)
  local copy = {}
  for key, value in pairs(request.optional(object, name, "table") or {}) do
    if type(value) ~= wanted then refuse("the field '%s' must hold only %ss", name, wanted) end
    copy[key] = value
  end
  return copy
end

---@param options table
---@return bpmnlua.System
function request.empty_system(options)
  return bpmnlua.load({ file = "empty.bpmn", text = EMPTY_MODEL }):compile(options)
end

---@return string[] the names of the shipped template sets, the default first
function request.semantics()
  local language = require "bpmnlua.templates.bpmn"
  local names = {}
  for name in pairs(language.semantics) do
    if name ~= language.default_semantics then table.insert(names, name) end
  end
  table.sort(names)
  table.insert(names, 1, language.default_semantics)
  return names
end

---@param option? table the declaration of an option
---@return boolean whether a request may set it
function request.may_set(option)
  local kind = option and type(option.default)
  return option ~= nil and (option.values ~= nil or kind == "number" or kind == "boolean")
end

---@param settings bpmnlua.serve.Settings
---@param body table
---@return table options for `compile`
function request.options(settings, body)
  local options = {}
  for name, value in pairs(settings.options) do
    options[name] = value
  end
  options.semantics = request.optional(body, "semantics", "string") or options.semantics
  if options.semantics and not require("bpmnlua.templates.bpmn").semantics[options.semantics] then
    refuse("the semantics must be one of %s", table.concat(request.semantics(), ", "))
  end
  local wanted = request.optional(body, "options", "table") or {}
  local declared = next(wanted) and request.empty_system(options).set.options
  for name, value in pairs(wanted) do
    if not request.may_set(declared[name]) or type(value) == "table" then
      refuse("a request cannot set the option '%s'", name)
    end
    options[name] = value
  end
  return options
end

---@param body table
---@return { file: string, text: string }
function request.source(body)
  local source = { file = "model.bpmn", text = request.required(body, "xml", "string") }
  document.require_bpmn(source)
  return source
end

---@param value any
---@return table the description of a proposition
function request.proposition(value)
  local instances = {}
  for index, instance in ipairs(request.optional(value, "instances", "table") or {}) do
    instances[index] = {
      process = request.optional(instance, "process", "string"),
      exists = request.optional(instance, "exists", "boolean"),
      tokens = request.all(instance, "tokens", "number"),
      absent = request.all(instance, "absent", "string"),
    }
  end
  return { instances = instances, messages = request.all(value, "messages", "number") }
end

---@param body table
---@return { name: string, description: table }[]
function request.propositions(body)
  local propositions = {}
  for index, value in ipairs(request.optional(body, "propositions", "table") or {}) do
    propositions[index] =
      { name = request.required(value, "name", "string"), description = request.proposition(value) }
  end
  return propositions
end

---@param settings bpmnlua.serve.Settings
---@param body table
---@return bpmnlua.System
function request.system(settings, body)
  local system = bpmnlua.load(request.source(body)):compile(request.options(settings, body))
  for _, proposition in ipairs(request.propositions(body)) do
    system:proposition(proposition.name, proposition.description)
  end
  return system
end

---@param value table
---@return { pattern: string, arguments: table }
local function pattern_call(value)
  local name = request.required(value, "pattern", "string")
  for _, pattern in ipairs(patterns.list()) do
    if pattern.name == name then
      local given, arguments = request.required(value, "arguments", "table"), {}
      for index, parameter in ipairs(pattern.parameters) do
        arguments[index] = request.required(given, parameter, parameter == "count" and "number" or "string")
      end
      local scope = {
        after = request.optional(value, "after", "string"),
        before = request.optional(value, "before", "string"),
      }
      if next(scope) then table.insert(arguments, scope) end
      return { pattern = name, arguments = arguments }
    end
  end
  refuse("there is no pattern '%s'", name)
end

---@alias bpmnlua.serve.Property string | { ctl: string } | { ltl: string } | { pattern: string, arguments: table }

---@param body table
---@return bpmnlua.serve.Property[]? properties nil for the default ones
function request.properties(body)
  local given = request.optional(body, "properties", "table")
  if not given then return nil end
  local properties = {}
  for index, value in ipairs(given) do
    properties[index] = type(value) == "string" and value
      or request.optional(value, "ctl", "string") and { ctl = value.ctl }
      or request.optional(value, "ltl", "string") and { ltl = value.ltl }
      or pattern_call(value)
  end
  return properties
end

---@param settings bpmnlua.serve.Settings
---@param body table
---@return table limits for `check`: the server's, with a time limit that a request can only lower
function request.limits(settings, body)
  local limits = { fair = request.optional(body, "fair", "boolean") }
  for name, value in pairs(settings.limits) do
    limits[name] = value
  end
  local timeout = request.optional(body, "timeout", "number") or limits.timeout
  if timeout <= 0 then refuse("the timeout must be more than 0 seconds") end
  limits.timeout = math.min(limits.timeout, timeout)
  return limits
end

return request
