-- The ways in which tokens enter and leave a node. A way is a list of effects on one instance, and a list
-- of ways is a choice: each becomes a rule.
local diagram = require "bpmnlua.templates.activity.diagram"

local ways = {}

local MOST_WAYS = 1024

---@class activity.Place
---@field type "Token"|"Item"|"Note"
---@field position string

---@class activity.Effect
---@field role? "context"|"delete"|"add"|"forbid" What is done to `count` leaves at `place`.
---@field place? activity.Place
---@field count? integer
---@field interrupts? activity.Region
---@field enters? activity.Edge An edge that is taken, which may lead into a region.
---@field test? activity.Variable A boolean that must be true.
---@field signal? string Instead of a place: a signal that is added, deleted or forbidden.

---@alias activity.Way activity.Effect[]

---@param type "Token"|"Item"|"Note"
---@param element bpmnlua.Element
---@return activity.Place
function ways.place(type, element)
  return { type = type, position = element.id }
end

---@param role "context"|"delete"|"add"|"forbid"
---@param place activity.Place
---@param count? integer
---@return activity.Way[] choice With the one way that has this effect.
function ways.only(role, place, count)
  return { { { role = role, place = place, count = count or 1 } } }
end

---Where a node keeps tokens for which its outgoing edges compete. Any other token waits on its edge.
---@param node activity.Node
---@return activity.Place?
function ways.store(node)
  if node.kind == "DataStoreNode" then return ways.place("Note", node) end
  if node.kind == "CentralBufferNode" then return ways.place("Item", node) end
  local competes = #node.outgoing > 1 and (node.kind == "OutputPin" or node.kind == "ActivityParameterNode")
  return competes and ways.place("Token", node) or nil
end

---Where the tokens wait that an edge offers. Several on an edge with a weight are no fault.
---@param edge activity.Edge
---@return activity.Place
function ways.supply(edge)
  return ways.store(edge.source) or ways.place(edge.weight > 1 and "Item" or "Token", edge)
end

---@param lists any[][]
---@return any[]
function ways.join(lists)
  local all = {}
  for _, list in ipairs(lists) do
    table.move(list, 1, #list, #all + 1, all)
  end
  return all
end

---Every combination of one way from each choice.
---@param node activity.Node To be named if there are too many.
---@param choices activity.Way[][]
---@return activity.Way[]
function ways.combine(node, choices)
  local combined = { {} }
  for _, choice in ipairs(choices) do
    if #combined * #choice > MOST_WAYS and #choice > 1 and #combined > 1 then
      local message = "'%s' can fire in more than %d ways, which is the limit"
      require("bpmnlua.errors").raise {
        line = node.line,
        message = message:format(diagram.label(node), MOST_WAYS),
      }
    end
    local longer = {}
    for _, way in ipairs(combined) do
      for _, more in ipairs(choice) do
        longer[#longer + 1] = ways.join { way, more }
      end
    end
    combined = longer
  end
  return combined
end

---@param edge activity.Edge
---@return activity.Way[]
local function take(edge)
  local store = ways.store(edge.source)
  if store and not edge.guard then return {} end
  local copies = edge.source.kind == "DataStoreNode"
  local effect = { role = copies and "context" or "delete", place = ways.supply(edge), enters = edge }
  effect.count, effect.interrupts = copies and 1 or edge.weight, store and edge.interrupts
  return { { effect } }
end

---@param edge activity.Edge
---@return activity.Way
local function give(edge)
  return { { role = "add", place = ways.supply(edge), count = 1, interrupts = edge.interrupts } }
end

---A token from any one of the edges.
---@param edges activity.Edge[]
---@return activity.Way[]
function ways.take_any(edges)
  local choices = {}
  for index, edge in ipairs(edges) do
    choices[index] = take(edge)
  end
  return ways.join(choices)
end

---@param pin activity.Node
---@return activity.Way[]
local function fill(pin)
  if #pin.incoming == 0 then return { {} } end
  local choice, nothing = ways.take_any(pin.incoming), {}
  for _, way in ipairs(choice) do
    nothing[#nothing + 1] = { role = "forbid", place = way[1].place, count = way[1].count }
  end
  choice[#choice + 1] = pin.optional and nothing or nil
  return choice
end

---A token from every incoming edge, and a value for every input pin.
---@param node activity.Node
---@return activity.Way[]
function ways.take_all(node)
  local choices = {}
  for _, edge in ipairs(node.incoming) do
    choices[#choices + 1] = take(edge)
  end
  for _, pin in ipairs(node.inputs) do
    choices[#choices + 1] = fill(pin)
  end
  return ways.combine(node, choices)
end

---A token for one outgoing edge whose guard holds. `else` holds unless another guard is known to.
---@param node activity.Node
---@return activity.Way[]
function ways.give_one(node)
  local choice, certain = {}, false
  for _, edge in ipairs(node.outgoing) do
    certain = certain or edge.guard == true
  end
  for _, edge in ipairs(node.outgoing) do
    if edge.guard and not (certain and edge.guard == "else") then
      local way = give(edge)
      way[2] = type(edge.guard) == "table" and { test = edge.guard } or nil
      choice[#choice + 1] = way
    end
  end
  return #node.outgoing == 0 and { {} } or choice
end

---A token for every outgoing edge whose guard holds. Unknown guards hold in any combination that
---passes something on, and `else` when none of them does.
---@param node activity.Node
---@return activity.Way[]
local function give_edges(node)
  local always, otherwise, free = {}, {}, {}
  for _, edge in ipairs(node.outgoing) do
    if edge.guard == true then table.insert(always, give(edge)[1]) end
    if edge.guard == "else" then table.insert(otherwise, give(edge)[1]) end
    if edge.guard == "free" then table.insert(free, { give(edge), {} }) end
  end
  local subsets = ways.combine(node, free)
  subsets[#subsets] = (#always + #otherwise > 0 or #free == 0) and otherwise or nil
  return ways.combine(node, { { always }, subsets })
end

---A token from an object node that has just been filled.
---@param node activity.Node
---@return activity.Way[]
function ways.offer(node)
  local store = ways.store(node)
  return store and ways.only("add", store) or give_edges(node)
end

---Tokens on the outgoing edges, and from the output pins.
---@param node activity.Node
---@return activity.Way[]
function ways.give_all(node)
  local choices = { give_edges(node) }
  for _, pin in ipairs(node.outputs) do
    local may_skip = pin.optional and #pin.outgoing > 0
    choices[#choices + 1] = ways.join { ways.offer(pin), may_skip and { {} } or {} }
  end
  return ways.combine(node, choices)
end

return ways
