-- The places from which a token can still come to a join. Sets of its incoming flows are bit masks.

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
---it is a boundary event that leaves that running; `sheds` says whether there is such an event.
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
      before.sheds = before.sheds or sheds
    end
  end
  return before
end

---For each node of a scope that can lead to a join, how many of its successors can.
---@param wiring bpmn.Wiring
---@param scope table
---@return table<table, integer>
local function count_onward(wiring, scope)
  local before, onward, queue = wiring:memo("predecessors", scope, predecessors), {}, {}
  for _, node in ipairs(scope.nodes) do
    if node.incoming[2] and (node.kind == "inclusiveGateway" or node.kind == "complexGateway") then
      onward[node], queue[#queue + 1] = 0, node
    end
  end
  for _, node in ipairs(queue) do
    for _, earlier in ipairs(before[node]) do
      if not onward[earlier] then queue[#queue + 1] = earlier end
      onward[earlier] = (onward[earlier] or 0) + 1
    end
  end
  return onward
end

---The split of the block that a join closes: the only way into a part of the model that leads to other joins
---only through this one. Nothing before it needs a look, which keeps a long chain of blocks linear.
---@param gateway table
---@param before table<table, table[]>
---@param wiring bpmn.Wiring
---@return table?
local function block_entry(gateway, before, wiring)
  local onward = wiring:memo("onward", gateway.scope, count_onward)
  local ready, missing, open = { gateway }, {}, 1
  for _, node in ipairs(ready) do
    if node ~= gateway and open == 1 then return node end
    if not before[node][1] then return nil end
    open = open - 1
    for _, earlier in ipairs(before[node]) do
      if earlier == gateway then return nil end
      if not missing[earlier] then
        missing[earlier], open = onward[earlier], open + 1
      end
      missing[earlier] = missing[earlier] - 1
      if missing[earlier] == 0 then ready[#ready + 1] = earlier end
    end
  end
  return nil
end

---Which incoming flows a token at each node can reach, without passing the gateway.
---@param gateway table
---@param wiring bpmn.Wiring
---@return table[] nodes
---@return table<table, integer> reaches
---@return table<table, integer> fills
local function trace_back(gateway, wiring)
  local before = wiring:memo("predecessors", gateway.scope, predecessors)
  local entry = not before.sheds
    and #before[gateway] == #gateway.incoming
    and block_entry(gateway, before, wiring)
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
    for _, earlier in ipairs(node ~= entry and before[node] or {}) do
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
return function(gateway, rules)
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
        if not (rules.nested[node.id] and (place == node or place.word == "cancelled")) then add(place) end
      end
      if rules.nested[node.id] then add(nil) end
    end
  end
  return upstream
end
