-- States what a result rests on. A bound is left out where the drawing shows that no run can pass it.

---@param wiring bpmn.Wiring
---@param flow table
---@return boolean
local function can_overflow(wiring, flow)
  local firings = require "bpmnlua.templates.bpmn.standard.firings"
  return firings.in_all(wiring, flow.source) > wiring.options.message_capacity
end

---@param wiring bpmn.Wiring
---@param scope table
---@return boolean
local function can_crowd(wiring, scope)
  return require("bpmnlua.templates.bpmn.standard.firings").of_starts(wiring, scope)
    > wiring.options.instances
end

local TOPICS = {
  { topic = "environment", message = "The environment can give these triggers at any time" },
  {
    topic = "repeats",
    option = "repeats",
    message = "Each of these non-interrupting events has at most %d firing%s per activation",
  },
  {
    topic = "capacity",
    option = "message_capacity",
    matters = can_overflow,
    message = "These message flows hold %d undelivered message%s each, and drop further ones",
  },
  {
    topic = "instances",
    option = "instances",
    matters = can_crowd,
    message = "Each of these has at most %d live instance%s",
  },
  {
    topic = "iterations",
    option = "instances",
    message = "Each of these multi-instance activities has at most %d instance%s",
  },
}

local MOST_NAMES = 5

---@param element table
---@return string
local function name_of(element)
  if element.kind == "messageFlow" and not element.name then
    return ("%s to %s"):format(name_of(element.source), name_of(element.target))
  end
  return ('"%s"'):format(element.name or element.id)
end

---@param entry table Of TOPICS.
---@param elements table[]
---@param options table<string, any>
---@return { message: string, elements: string[] }
local function word(entry, elements, options)
  local ids, names, value = {}, {}, options[entry.option]
  for index, element in ipairs(elements) do
    ids[index], names[index] = element.id, index <= MOST_NAMES and name_of(element) or nil
  end
  local message = entry.message:format(value, value == 1 and "" or "s")
  local option = entry.option and (" (%s)"):format(entry.option) or ""
  local more = #ids > #names and (" and %d more"):format(#ids - #names) or ""
  return { message = ("%s%s: %s%s."):format(message, option, table.concat(names, ", "), more), elements = ids }
end

---@param rules bpmn.Rules
return function(rules)
  for _, entry in ipairs(TOPICS) do
    local elements = {}
    for _, element in ipairs(rules.noted[entry.topic] or {}) do
      if not entry.matters or entry.matters(rules.wiring, element) then elements[#elements + 1] = element end
    end
    if elements[1] then rules.context.assume(word(entry, elements, rules.options)) end
  end
end
