-- States and violations in the words of the diagram.
local diagram = require "bpmnlua.templates.activity.diagram"
local layout = require "bpmnlua.templates.activity.layout"

local findings = {}

---@class activity.Pile
---@field type string
---@field element activity.Node|activity.Edge|activity.Activity
---@field count integer

---An instance's leaves, equal ones together, in the order of the file.
---@param instance table
---@param model bpmnlua.Model
---@return activity.Pile[]
local function piles_of(instance, model)
  local piles = {}
  for _, edge in ipairs(instance.edges) do
    local leaf = edge.target
    if edge.label == "holds" then
      local position = leaf.attributes.position
      local key, element =
        leaf.type .. position, model:element(position) or model:element((position:gsub("#start$", "")))
      if not piles[key] then
        piles[key] = { type = leaf.type, element = element, count = 0, key = key }
        piles[#piles + 1] = piles[key]
      end
      piles[key].count = piles[key].count + 1
    end
  end
  table.sort(piles, function(a, b)
    return a.element.line < b.element.line or a.element.line == b.element.line and a.key < b.key
  end)
  return piles
end

---@param pile activity.Pile
---@return string?
local function word_pile(pile)
  local element, label = pile.element, diagram.label(pile.element)
  local tokens = pile.count == 1 and "a token" or pile.count .. " tokens"
  if pile.type == "Note" then return element.kind == "DataStoreNode" and label .. " holds a value" or nil end
  if element.kind == "Activity" then return "waits for its first event" end
  if element.source then return ("%s on %s"):format(tokens, label) end
  if pile.type == "Item" and layout.is_action(element) then
    return label .. (element.called and " runs" or " waits")
  end
  return ("%s at %s"):format(tokens, label)
end

---@param instance table
---@param model bpmnlua.Model
---@param margin string
---@return string
local function word_instance(instance, model, margin)
  local lines, below = { margin .. diagram.label(model:element(instance.attributes.activity)) }, {}
  for _, pile in ipairs(piles_of(instance, model)) do
    local text = word_pile(pile)
    lines[#lines + 1] = text and margin .. "  " .. text
  end
  for _, edge in ipairs(instance.edges) do
    below[#below + 1] = edge.label == "calls" and word_instance(edge.target, model, margin .. "  ") or nil
  end
  table.sort(below)
  return table.concat(table.move(below, 1, #below, #lines + 1, lines), "\n")
end

---@param state table
---@param system bpmnlua.System
---@return string
function findings.state(state, system)
  local model, head, rest = system.model, nil, {}
  for _, node in ipairs(state.roots) do
    local name = node.attributes.name
    if node.type == "Instance" then
      head = word_instance(node, model, "")
    elseif node.type == "Unset" then
      head = ("the input %s is yet to be chosen"):format(name)
    elseif node.type == "Signal" then
      rest[#rest + 1] = ("the signal %s waits"):format(model.signal_names[name] or name)
    else
      rest[#rest + 1] = ("%s = %s"):format(name, node.attributes.value)
    end
  end
  table.sort(rest)
  return table.concat({ head or model.name .. " has ended", table.unpack(rest) }, "\n")
end

---The piles of work in the state in which a run ends.
---@param result table
---@param model bpmnlua.Model
---@return activity.Pile[]
local function work_left(result, model)
  local work = {}
  for _, node in ipairs(result.states[#result.states].nodes) do
    for _, pile in ipairs(node.type == "Instance" and piles_of(node, model) or {}) do
      work[#work + 1] = pile.type ~= "Note" and pile or nil
    end
  end
  return work
end

---@param result table
---@param system bpmnlua.System
---@return string message
---@return string[] elements
---@return string advice
function findings.unsafe(result, system)
  local crowded
  for _, pile in ipairs(work_left(result, system.model)) do
    crowded = crowded or pile.type == "Token" and pile.count > 1 and pile.element
  end
  return ("Two tokens can lie on '%s' at once."):format(diagram.label(crowded)),
    { crowded.id },
    "Bring parallel branches together with a join node: a merge node lets every token through."
end

---@param node activity.Node
---@return string? advice
local function advise(node)
  if node.triggers and #node.incoming <= 1 then
    return "Make sure that the signal is sent on every path that waits for it."
  end
  if layout.is_action(node) and #node.incoming > 1 then
    return "An action waits for a token on each incoming edge. If they are alternatives, put a merge node before it."
  end
  if node.kind == "JoinNode" then
    return "If the incoming edges are alternatives, use a merge node instead of a join."
  end
  if node.kind == "DecisionNode" then return "Make the guards cover every case." end
end

---@param result table
---@param system bpmnlua.System
---@return string message
---@return string[] elements
---@return string? advice
function findings.stuck(result, system)
  local ids, labels, advice = {}, {}, nil
  for _, pile in ipairs(work_left(result, system.model)) do
    local node = pile.element.target or pile.element
    node = node.owner or node
    if not ids[node] and not (node.called and pile.type == "Item") then
      ids[node], ids[#ids + 1], labels[#labels + 1] = true, node.id, "'" .. diagram.label(node) .. "'"
      advice = advice or node.incoming and advise(node)
    end
  end
  local elements = { table.unpack(ids) }
  if result.final then
    return ("The activity gets stuck at %s."):format(table.concat(labels, " and ")), elements, advice
  end
  return "The activity can enter a loop from which it never ends.", elements, "Give the loop an exit."
end

---@param result table
---@param system bpmnlua.System
---@return string message
---@return string[] elements
function findings.dead(result, system)
  local labels = {}
  for index, id in ipairs(result.elements) do
    labels[index] = "'" .. diagram.label(system.model:element(id)) .. "'"
  end
  return ("No run starts %s."):format(table.concat(labels, ", ")), result.elements
end

return findings
