-- What a template gets as `rules`: it opens rules, names places, and speaks to the user.

---Where a token or a mark lies, if not simply at a flow or a node.
---@class bpmn.Place
---@field id string The `position` of its leaves.
---@field kind "place"
---@field element table
---@field word string

---@alias bpmn.Places table A flow, a node, a bpmn.Place, or a list of these.

---@class bpmn.Rules
---@field model table
---@field options table<string, any>
---@field grammar table
---@field wiring bpmn.Wiring
---@field Rule bpmn.Rule
---@field Instance bpmn.Instance
---@field steps table<string, bpmn.Rule> By the rule's name.
---@field package context table
---@field package starters table<table, string[]> For each activity, the rules that show it starting.
---@field package occupied table<table, bpmn.Places[]> For each node, the places in it that tokens use.
---@field package nested table<string, boolean> The ids of the nodes that run as child instances.
---@field package noted table<string, table[]> For each bound or abstraction, the elements that use it.
---@field package variants table<table, integer> For each element, its rules that made a choice.
---@field package deferred function[]
local Rules = {}

-- The builder keeps nothing of this table, so one serves for all rules.
local settings = { elements = {}, injective = true, priority = 0 }
local NO_OPTIONS = {}

---Opens a rule that stands for `element`.
---@param element table
---@param action? string One word for what the element does; it ends the rule's name.
---@param options? { injective?: boolean, priority?: integer, also?: table }
---@return bpmn.Rule
function Rules:new(element, action, options)
  options = options or NO_OPTIONS
  local name, elements, also = element.name or element.id, settings.elements, options.also
  -- The receiver that a sender looks for may be the sender's own instance.
  local looks = self.options.messages == "ready" and (element.outgoing_messages or NO_OPTIONS)[1]
  local injective = options.injective ~= false and not looks
  settings.injective, settings.priority = injective, options.priority or 0
  elements[1], elements[2] = element.id, also and also.id or nil
  local builder = self.grammar:rule(action and name .. " " .. action or name, settings)
  name = builder.name
  local rule = {
    rules = self,
    builder = builder,
    name = name,
    element = element,
    action = action,
    from = false,
    to = false,
    choices = false,
  }
  if not injective then rule.overlapping = true end
  self.steps[name] = rule
  return setmetatable(rule, self.Rule)
end

---Moves on to the next combination, like an odometer whose wheels appear as they are asked for.
---@param choices bpmn.Choices
---@return boolean more
local function advance(choices)
  for depth = choices.depth, 1, -1 do
    if choices[depth] < choices[-depth] then
      choices[depth], choices.depth = choices[depth] + 1, 0
      return true
    end
    choices[depth] = nil
  end
  return false
end

local MOST_VARIANTS = 100000

---Choices multiply, so one element could otherwise take all the time and memory there is.
---@param rules bpmn.Rules
---@param element table
local function count_variant(rules, element)
  local count = (rules.variants[element] or 0) + 1
  rules.variants[element] = count
  if count > MOST_VARIANTS then
    rules.wiring:refuse(element, "%s passes the limit of %d rules for one element", MOST_VARIANTS)
  end
end

---Makes one rule for each combination of the choices that `body` makes with `rule:choose`.
---@param element table
---@param action? string
---@param body fun(rule: bpmn.Rule)
---@param options? table As for `new`.
function Rules:each(element, action, body, options)
  local choices = { depth = 0 }
  repeat
    local rule = self:new(element, action, options)
    rule.choices = choices
    body(rule)
    rule.builder:build()
    if choices.depth > 0 then count_variant(self, element) end
  until choices.depth == 0 or not advance(choices)
end

---Opens a graph condition.
---@param name string
---@param options? { cut?: boolean, injective?: boolean, elements?: string[] }
---@return bpmn.Rule
function Rules:condition(name, options)
  options = options or {}
  local injective = options.injective ~= false
  local builder =
    self.grammar:rule(name, { cut = options.cut, injective = injective, elements = options.elements })
  local rule = { rules = self, builder = builder, name = builder.name, overlapping = not injective }
  return setmetatable(rule, self.Rule)
end

---The start graph, as a rule that can only add.
---@return bpmn.Rule
function Rules:start()
  local graph, builder = self.grammar:start(), {}
  for _, noun in ipairs { "node", "child", "edge", "flag" } do
    builder["add_" .. noun] = function(_, ...)
      return graph[noun](graph, ...)
    end
  end
  return setmetatable({ rules = self, builder = builder }, self.Rule)
end

---Runs `action` once every element has had its template.
---@param action fun()
function Rules:finally(action)
  self.deferred[#self.deferred + 1] = action
end

---A further place that belongs to `element`. The same two arguments give the same place.
---@param element table
---@param word string
---@return bpmn.Place
function Rules:place(element, word)
  return self.wiring:place(element, word)
end

---What a `position`, `scope` or `activity` in a state stands for.
---@param position string
---@return table? element
---@return string? word
function Rules:locate(position)
  local place = self.wiring.places[position]
  if place then return place.element, place.word end
  return self.model.by_id[position], nil
end

---The places from which a token enters `node` by the node's own rules.
---@param node table
---@return table[]
function Rules:entries(node)
  local wiring, entries = self.wiring, node.incoming
  if wiring.has_event_gateways and wiring:waits(node) then
    entries = {}
    for _, flow in ipairs(node.incoming) do
      if flow.source.kind ~= "eventBasedGateway" then entries[#entries + 1] = flow end
    end
  end
  if wiring.handlers[node] or not node.incoming[1] and wiring:is_source(node) then
    return table.move(entries, 1, #entries, 2, { self:place(node, "before") })
  end
  return entries
end

local SIGNS_OF_LIFE = {
  function(instance, role)
    instance:leaf(role, "Token")
  end,
  function(instance, role)
    instance:child(role)
  end,
}

---Internal. The patterns of which one shows that an instance of a scope has not ended.
---@return (fun(instance: bpmn.Instance, role: bpmn.Role))[]
function Rules.signs_of_life()
  return SIGNS_OF_LIFE
end

---@param element table
---@param code string
---@param message string With `%s` for the element's name.
function Rules:warn(element, code, message)
  local text = message:format(('"%s"'):format(element.name or element.id))
  self.context.warn { code = code, message = text, elements = { element.id }, line = element.line }
end

---Refuses the model.
---@param element table
---@param message string With `%s` for the element's name.
function Rules:refuse(element, message)
  self.wiring:refuse(element, message)
end

---Internal. Records that a rule of `element` rests on a bound or on the environment.
---@param topic string
---@param element table
function Rules:note(topic, element)
  local elements = self.noted[topic] or {}
  self.noted[topic] = elements
  if not elements[element] then
    elements[element], elements[#elements + 1] = true, element
  end
end

return Rules
