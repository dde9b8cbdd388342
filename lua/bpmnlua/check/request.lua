-- Internal. Reads what `check` and `explore` are given: limits, and the list of properties.
-- Each function returns nothing and a complaint if it is misused.

local request = {}

---@class bpmnlua.Limits
---@field engine? "auto"|"general"|"forest"
---@field threads? integer
---@field max_states? integer
---@field max_memory? integer bytes
---@field timeout? number seconds
---@field reduce? boolean
---@field fair? boolean
---@field progress? fun(counts: table): boolean? returning false interrupts
---@field arcs? boolean internal: `explore` keeps the space, and returns it too

---@param value any
---@return boolean
local function is_count(value)
  return type(value) == "number" and value >= 1 and value % 1 == 0
end

---@param name string
---@return { want: string, fits: fun(value: any): boolean }
local function of_type(name)
  return {
    want = "a " .. name,
    fits = function(value)
      return type(value) == name
    end,
  }
end

local COUNT = { want = "a positive integer", fits = is_count }
local LIMITS = {
  engine = {
    want = '"auto", "general" or "forest"',
    fits = function(value)
      return value == "auto" or value == "general" or value == "forest"
    end,
  },
  timeout = {
    want = "a positive number",
    fits = function(value)
      return type(value) == "number" and value > 0
    end,
  },
  threads = COUNT,
  max_states = COUNT,
  max_memory = COUNT,
  reduce = of_type "boolean",
  fair = of_type "boolean",
  arcs = of_type "boolean",
  progress = of_type "function",
}

---@param limits any
---@return bpmnlua.Limits?
---@return string? complaint
function request.limits(limits)
  if limits == nil then return {} end
  if type(limits) ~= "table" then return nil, "limits: want a table, found " .. type(limits) end
  for _, key in ipairs(require "bpmnlua.sorted_keys"(limits)) do
    if not LIMITS[key] then
      local hint = require "bpmnlua.suggest"(key, require "bpmnlua.sorted_keys"(LIMITS))
      return nil, ("there is no limit '%s'%s"):format(key, hint)
    end
    if not LIMITS[key].fits(limits[key]) then
      return nil, ("%s: want %s, found %s"):format(key, LIMITS[key].want, tostring(limits[key]))
    end
  end
  return limits
end

---@param system bpmnlua.System
---@param message string
local function refuse(system, message)
  require("bpmnlua.errors").raise { file = system.model.file, message = message }
end

---@param system bpmnlua.System
---@param name string
---@return table
local function named(system, name)
  local names = {}
  for index, property in ipairs(system.set.properties) do
    if property.name == name then return property end
    names[index] = property.name
  end
  local hint = require "bpmnlua.suggest"(name, names)
  if hint == "" and names[1] then hint = "; there are " .. table.concat(names, ", ") end
  return refuse(system, ("there is no property '%s'%s"):format(name, hint))
end

---@param system bpmnlua.System
---@return table[]
local function defaults(system)
  local list = {}
  for _, property in ipairs(system.set.properties) do
    list[#list + 1] = property.default and property or nil
  end
  if not list[1] then
    refuse(system, "there are no general properties to check here; give a CTL or LTL formula")
  end
  return list
end

---@param item any
---@return boolean
local function is_property(item)
  if type(item) ~= "table" or (item.name ~= nil and type(item.name) ~= "string") then return false end
  if item.goal then return item.name ~= nil end
  return type(item.ctl or item.ltl) == "string" and not (item.ctl and item.ltl)
end

---@param system bpmnlua.System
---@param given any a list of properties, a single one, or nothing for the language's own
---@return table[]?
---@return string? complaint
function request.properties(system, given)
  if type(given) == "string" or is_property(given) then given = { given } end
  if given == nil or (type(given) == "table" and next(given) == nil) then return defaults(system) end
  if type(given) ~= "table" then return nil, "properties: want a list, found " .. type(given) end
  local list, count = {}, 0
  for _ in pairs(given) do
    count = count + 1
  end
  if count > 0 and given[1] == nil and #given == 0 then
    return nil, "properties: want a list (limits come second)"
  end
  for index = 1, count do
    local item = given[index]
    if type(item) ~= "string" and not is_property(item) then
      local found = index > #given and "a named key (limits come second)" or type(item)
      return nil, ("property %d: want a name, a formula or a pattern, found %s"):format(index, found)
    end
    list[index] = type(item) == "string" and named(system, item) or item
  end
  return list
end

return request
