-- Inclusive and complex gateways.
--
-- A join waits while some token can reach an empty incoming flow and no filled one. Which flows a token can
-- reach depends on its place alone, so each set of filled flows has a rule that forbids the places that block
-- it. Sets of flows are bit masks. A join with many flows has one rule instead, which quantifies.
local branching = require "bpmnlua.templates.bpmn.standard.branching"

local inclusive = {}

-- The most incoming flows for which each subset gets a rule, and the most rules that join and split at once.
local FEW_FLOWS, FEW_RULES = 8, 256

---A place, or the child instances of a node, from which a token can reach the join.
---@class bpmn.Upstream
---@field place? table
---@field node? table
---@field reaches integer The incoming flows that it can reach.
---@field fills integer Those that it can reach without a non-interrupting boundary event.

---@param wiring bpmn.Wiring
---@param event table
---@return boolean
local function never_interrupts(wiring, event)
  local triggers = wiring:triggers(event)
  for _, trigger in ipairs(triggers) do
    if trigger.interrupts then return false end
  end
  return triggers[1] ~= nil
end

---For each node of a scope, the nodes from which a token comes to it. A negative index holds its activity, if
---it is a boundary event that leaves that running.
---@param wiring bpmn.Wiring
---@param scope table
---@return table<table, table[]>
local function predecessors(wiring, scope)
  local before = {}
  for _, node in ipairs(scope.nodes) do
    before[node] = {}
  end
  for _, node in ipairs(scope.nodes) do
    for _, next in ipairs(wiring:successors(node)) do
      local sheds = next.attached_to == node and never_interrupts(wiring, next)
      before[next][sheds and -1 or #before[next] + 1] = node
    end
  end
  return before
end

---Which incoming flows a token at each node can reach, without passing the gateway.
---@param gateway table
---@param wiring bpmn.Wiring
---@return table[] nodes
---@return table<table, integer> reaches
---@return table<table, integer> fills
local function trace_back(gateway, wiring)
  local before = wiring:memo("predecessors", gateway.scope, predecessors)
  local nodes, reaches, fills, queue = {}, {}, {}, {}
  local function spread(node, reached, filled)
    local old_reached, old_filled = reaches[node] or 0, fills[node] or 0
    if node == gateway or reached & ~old_reached == 0 and filled & ~old_filled == 0 then return end
    if old_reached == 0 then nodes[#nodes + 1] = node end
    reaches[node], fills[node], queue[#queue + 1] = reached | old_reached, filled | old_filled, node
  end
  for index, flow in ipairs(gateway.incoming) do
    local source = flow.source
    if source.kind ~= "endEvent" and not wiring:links(source) then
      spread(source, 1 << index - 1, 1 << index - 1)
    end
  end
  for _, node in ipairs(queue) do
    for _, earlier in ipairs(before[node]) do
      spread(earlier, reaches[node], fills[node])
    end
    if before[node][-1] then spread(before[node][-1], reaches[node], 0) end
  end
  return nodes, reaches, fills
end

---The places that can hold a join back. One that can fill every flow never does.
---@param gateway table
---@param rules bpmn.Rules
---@return bpmn.Upstream[]
local function find_upstream(gateway, rules)
  local nodes, reaches, fills = trace_back(gateway, rules.wiring)
  local upstream, all = {}, (1 << #gateway.incoming) - 1
  for _, node in ipairs(nodes) do
    local function add(place)
      upstream[#upstream + 1] = { place = place, node = node, reaches = reaches[node], fills = fills[node] }
    end
    if fills[node] ~= all then
      for _, flow in ipairs(node.incoming) do
        add(flow)
      end
      for _, place in ipairs(rules.occupied[node] or {}) do
        if place.word ~= "cancelled" then add(place) end
      end
      if node.category == "activity" and rules.wiring:shape(node) == "token" then add(node) end
      if rules.nested[node.id] then add(nil) end
    end
  end
  return upstream
end

---@param instance bpmn.Instance
---@param role bpmn.Role
---@param source bpmn.Upstream
local function token_at(instance, role, source)
  if not source.place then
    instance:child(role, nil, source.node.id)
  else
    instance[role == "forbid" and "lacks" or "has"](instance, source.place)
  end
end

---@param flows table[]
---@param mask integer
---@return table[]
local function among(flows, mask)
  local found = {}
  for index, flow in ipairs(flows) do
    if mask >> index - 1 & 1 == 1 then found[#found + 1] = flow end
  end
  return found
end

---@param instance bpmn.Instance
---@param upstream bpmn.Upstream[]
---@param filled integer
local function none_can_come(instance, upstream, filled)
  for _, source in ipairs(upstream) do
    if source.reaches & ~filled ~= 0 and source.fills & filled == 0 then
      token_at(instance, "forbid", source)
    end
  end
end

---The same for any set of filled flows: a token that can fill none of them must reach no empty one.
---@param instance bpmn.Instance
---@param upstream bpmn.Upstream[]
---@param flows table[]
local function none_can_come_to_any(instance, upstream, flows)
  for _, source in ipairs(upstream) do
    local each = instance:on(instance.rule:forall())
    token_at(each, "context", source)
    each:lacks(among(flows, source.fills))
    instance:on(each.rule:exists()):has(among(flows, source.reaches))
  end
end

---@param gateway table
---@param entries table[]
---@param rules bpmn.Rules
local function split(gateway, entries, rules)
  for _, entry in ipairs(entries) do
    rules:each(gateway, nil, function(rule)
      local instance = rule:running(gateway.scope)
      instance:take(entry)
      instance:put(rule:choose(branching.of(gateway, rules.wiring)))
    end)
  end
end

---What a join does once it has fired. To keep the rules few, it may leave the split to a second step.
---@param gateway table
---@param rules bpmn.Rules
---@return fun(instance: bpmn.Instance)
local function go_on(gateway, rules)
  local choices = branching.of(gateway, rules.wiring)
  if not choices[2] or #choices << math.min(#gateway.incoming, FEW_FLOWS) <= FEW_RULES then
    return function(instance)
      instance:put(instance.rule:choose(choices))
    end
  end
  local joined = rules:place(gateway, "joined")
  split(gateway, { joined }, rules)
  return function(instance)
    instance:lacks(joined)
    instance:put(joined)
  end
end

---@param gateway table
---@param upstream bpmn.Upstream[]
---@param finish fun(instance: bpmn.Instance)
---@param rules bpmn.Rules
local function join_few(gateway, upstream, finish, rules)
  for filled = 1, (1 << #gateway.incoming) - 1 do
    rules:each(gateway, nil, function(rule)
      local instance = rule:running(gateway.scope)
      instance:take(among(gateway.incoming, filled))
      instance:lacks(among(gateway.incoming, ~filled))
      none_can_come(instance, upstream, filled)
      finish(instance)
    end)
  end
end

---One rule for each flow that can be the first filled one.
---@param gateway table
---@param upstream bpmn.Upstream[]
---@param finish fun(instance: bpmn.Instance)
---@param rules bpmn.Rules
local function join_many(gateway, upstream, finish, rules)
  local flows = gateway.incoming
  for first, flow in ipairs(flows) do
    rules:each(gateway, nil, function(rule)
      local instance = rule:running(gateway.scope)
      instance:take(flow)
      instance:lacks(table.move(flows, 1, first - 1, 1, {}))
      for later = first + 1, #flows do
        instance:on(rule:optional()):take(flows[later])
      end
      none_can_come_to_any(instance, upstream, flows)
      finish(instance)
    end, { injective = false })
  end
end

---@param gateway table
---@param rules bpmn.Rules
function inclusive.inclusive(gateway, rules)
  if not gateway.incoming[2] then return split(gateway, rules:entries(gateway), rules) end
  branching.limit(rules.wiring, gateway, #gateway.incoming, "incoming flows")
  local finish = go_on(gateway, rules)
  rules:finally(function()
    local join = #gateway.incoming <= FEW_FLOWS and join_few or join_many
    join(gateway, find_upstream(gateway, rules), finish, rules)
  end)
end

---A complex join marks each flow whose token it has had in this round. It is ready when it has no mark.
---@param gateway table
---@param flow table
---@param rules bpmn.Rules
---@return bpmn.Place
local function used(gateway, flow, rules)
  return rules:place(gateway, "had " .. flow.id)
end

---@param gateway table
---@param filled integer
---@param finish fun(instance: bpmn.Instance)
---@param rules bpmn.Rules
local function fire(gateway, filled, finish, rules)
  local flows = among(gateway.incoming, filled)
  if #flows < (gateway.activation_count or 1) then return end
  rules:each(gateway, nil, function(rule)
    local instance = rule:running(gateway.scope)
    instance:take(flows)
    instance:lacks(among(gateway.incoming, ~filled))
    for _, flow in ipairs(gateway.incoming) do
      instance:unmarked(used(gateway, flow, rules))
    end
    for _, flow in ipairs(#flows < #gateway.incoming and flows or {}) do
      instance:mark(used(gateway, flow, rules))
    end
    finish(instance)
  end)
end

---@param gateway table
---@param rules bpmn.Rules
local function swallow(gateway, rules)
  for _, flow in ipairs(gateway.incoming) do
    for _, other in ipairs(gateway.incoming) do
      if other ~= flow then
        local instance = rules:new(gateway, "swallow"):running(gateway.scope)
        instance:marked(used(gateway, other, rules))
        instance:take(flow)
        instance:unmarked(used(gateway, flow, rules))
        instance:mark(used(gateway, flow, rules))
      end
    end
  end
end

---If tokens can come again, a late reset would swallow one of the next round, so it goes before all other steps.
---@param gateway table
---@param rules bpmn.Rules
local function reset(gateway, rules)
  local upstream, firings = find_upstream(gateway, rules), require "bpmnlua.templates.bpmn.standard.firings"
  local options = {}
  for _, flow in ipairs(gateway.incoming) do
    if firings.per_instance(rules.wiring, flow.source) > 1 then options.priority = 1 end
  end
  for had = 1, (1 << #gateway.incoming) - 1 do
    local instance = rules:new(gateway, "reset", options):running(gateway.scope)
    for _, flow in ipairs(among(gateway.incoming, had)) do
      instance:unmark(used(gateway, flow, rules))
    end
    for _, flow in ipairs(among(gateway.incoming, ~had)) do
      instance:unmarked(used(gateway, flow, rules))
      instance:lacks(flow)
    end
    none_can_come(instance, upstream, had)
  end
end

---@param gateway table
---@param rules bpmn.Rules
function inclusive.complex(gateway, rules)
  if not gateway.incoming[2] then return split(gateway, rules:entries(gateway), rules) end
  branching.limit(rules.wiring, gateway, #gateway.incoming, "incoming flows")
  local finish = go_on(gateway, rules)
  for filled = 1, (1 << #gateway.incoming) - 1 do
    fire(gateway, filled, finish, rules)
  end
  swallow(gateway, rules)
  rules:finally(function()
    reset(gateway, rules)
  end)
end

return inclusive
