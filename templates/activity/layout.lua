-- What follows from the drawing alone: where tokens can lie, who listens, and how deep calls go.
local ways = require "bpmnlua.templates.activity.ways"

---@class activity.Layout
---@field entries table<activity.Node, activity.Way[]> How each node gets its tokens.
---@field starts table<activity.Activity, activity.Place[]> What a new instance holds.
---@field listeners table<activity.Activity, activity.Node[]> Those that lie in no region.
---@field called table<activity.Activity, true>
---@field sent table<string, string[]> For a signal, those that are sent and count as it.
---@field alone table<activity.Node, true> The nodes that fire once without a token from another.
---@field awaited table<string, true> The signals that something accepts.
---@field depth integer The most instances that can lie below the first.
---@field recursive boolean
local layout = {}

---An accept action without an incoming edge is ready for as long as its region, or its activity, is active.
---@param node activity.Node
---@return boolean
function layout.listens(node)
  return node.triggers ~= nil and #node.incoming == 0
end

---@param node activity.Node
---@return boolean
function layout.is_action(node)
  return node.kind:find "Action$" ~= nil
end

---Where a node that needs no token finds the one with which it fires once.
---@param node activity.Node
---@return activity.Place
function layout.start_place(node)
  return { type = "Token", position = node.id .. "#start" }
end

---@param node activity.Node
---@return activity.Way[]
local function takings(node)
  if node.owner or layout.listens(node) then return {} end
  if layout.is_action(node) then return ways.take_all(node) end
  if #node.incoming == 0 then
    return (node.kind == "InitialNode" or node.kind == "ActivityParameterNode") and { {} } or {}
  end
  if node.kind == "JoinNode" or node.kind == "ForkNode" then return ways.take_all(node) end
  local edges = {}
  for _, edge in ipairs(node.incoming) do
    edges[#edges + 1] = edge ~= node.decides_by and edge or nil
  end
  return ways.combine(node, { ways.take_any(edges), node.decides_by and ways.take_any { node.decides_by } })
end

---@param node activity.Node
---@return activity.Way[] entries
---@return boolean starts_alone Whether one of them takes no token from another node.
local function entries_of(node)
  local entries, starts_alone = takings(node), false
  for _, way in ipairs(entries) do
    local consumes = false
    for _, effect in ipairs(way) do
      consumes = consumes or effect.role == "delete"
    end
    if not consumes then
      way[#way + 1], starts_alone = { role = "delete", place = layout.start_place(node), count = 1 }, true
    end
  end
  return entries, starts_alone
end

---The places whose tokens are inside a region. A token on an edge still belongs to the edge's source.
---@param facts activity.Layout
---@param region activity.Region
---@return activity.Place[]
function layout.inside(facts, region)
  local places, seen = {}, {}
  local function add(place)
    if not seen[place.type .. place.position] then places[#places + 1] = place end
    seen[place.type .. place.position] = true
  end
  for _, node in ipairs(region.nodes) do
    if facts.alone[node] then add(layout.start_place(node)) end
    if node.called or (node.triggers and #node.incoming > 0) then add(ways.place("Item", node)) end
    for _, edge in ipairs(node.outgoing) do
      local place = ways.supply(edge)
      if place.type ~= "Note" and (edge.interrupts ~= region or ways.store(node)) then add(place) end
    end
  end
  return places
end

---@param facts activity.Layout
---@param activity activity.Activity
local function survey(facts, activity)
  local starts, listeners = {}, {}
  for _, node in ipairs(activity.nodes) do
    local entries, starts_alone = entries_of(node)
    facts.entries[node], facts.alone[node] = entries, starts_alone or nil
    starts[#starts + 1] = starts_alone and layout.start_place(node) or nil
    listeners[#listeners + 1] = layout.listens(node) and #node.regions == 0 and node or nil
    if node.called then facts.called[node.called] = true end
    for _, signal in ipairs(node.triggers or {}) do
      facts.awaited[signal] = signal and true or nil
    end
  end
  -- An activity that only listens does not end before it has heard something.
  if #listeners > 0 and #starts == 0 then starts[1] = ways.place("Token", activity) end
  if #listeners > 0 then table.insert(starts, ways.place("Note", activity)) end
  facts.starts[activity], facts.listeners[activity] = starts, listeners
end

---The signal that a send action leaves waiting: the most special one that something accepts.
---@param facts activity.Layout
---@param node activity.Node
---@return string?
function layout.signal_of(facts, node)
  for _, signal in ipairs(node.signals or {}) do
    if facts.awaited[signal] then return signal end
  end
end

---@param activity activity.Activity
---@param depths table<activity.Activity, number> Infinite while an activity is being measured.
---@return number
local function depth_below(activity, depths)
  if not depths[activity] then
    depths[activity] = math.huge
    local deepest = 0
    for _, node in ipairs(activity.nodes) do
      if node.called then deepest = math.max(deepest, 1 + depth_below(node.called, depths)) end
    end
    depths[activity] = deepest
  end
  return depths[activity]
end

---@param model table
---@param max_tokens integer How much deeper than there are activities a recursion is followed.
---@return activity.Layout
function layout.of(model, max_tokens)
  local facts =
    { entries = {}, starts = {}, listeners = {}, alone = {}, called = {}, sent = {}, awaited = {} }
  for _, activity in ipairs(model.activities) do
    survey(facts, activity)
  end
  for _, element in ipairs(model.elements) do
    local waiting = layout.signal_of(facts, element)
    for _, signal in ipairs(waiting and element.signals or {}) do
      local kinds = facts.sent[signal] or {}
      facts.sent[signal], kinds[#kinds + 1] = kinds, not kinds[waiting] and waiting or nil
      kinds[waiting] = true
    end
  end
  local depth = depth_below(model.activities[1], {})
  facts.recursive = depth == math.huge
  facts.depth = facts.recursive and #model.activities + max_tokens or depth
  return facts
end

return layout
