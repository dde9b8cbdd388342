-- Event-based and inclusive gateways.
local branching = require "bpmnlua.templates.bpmn.standard.branching"

local gateways = {}

---The token first moves onto the gateway.
---@param gateway table
---@param rules bpmn.Rules
---@param inherited function
function gateways.event_based(gateway, rules, inherited)
  for _, arrival in ipairs(rules:arrivals(gateway)) do
    local instance = rules:new(gateway):running(gateway.scope)
    instance:take(arrival)
    instance:put(gateway)
  end
  if gateway.scope.kind == "process" and not gateway.instantiate and rules.wiring:instantiates(gateway) then
    require("bpmnlua.templates.bpmn.standard.processes").start(gateway, rules)
  end
  inherited(gateway, rules)
end

---An inclusive join, and the split whose branches it closes.
---@class bpmn.Pair
---@field join table
---@field split table
---@field feeds table<table, table<table, boolean>> For each incoming flow, the split's flows that lead to it.

local pair_of

---Walks back from an incoming flow of the join to its split, over inner pairs.
---@param wiring bpmn.Wiring
---@param pair bpmn.Pair
---@param incoming table
---@return boolean found Whether every way back ends at the one split.
local function trace_back(wiring, pair, incoming)
  local flows, seen = { incoming }, {}
  for _, flow in ipairs(flows) do
    local node = flow.source.attached_to or flow.source
    local inclusive = node.kind == "inclusiveGateway"
    if inclusive and node.outgoing[2] then
      if node == pair.join or node ~= (pair.split or node) then return false end
      pair.split, pair.feeds[incoming][flow] = node, true
    elseif not seen[node] then
      seen[node] = true
      while node and node.kind == "inclusiveGateway" and node.incoming[2] do
        node = (pair_of(wiring, node) or {}).split
      end
      if not (node and node.incoming[1]) then return false end
      table.move(node.incoming, 1, #node.incoming, #flows + 1, flows)
    end
  end
  return true
end

---@param wiring bpmn.Wiring
---@param join table
---@return bpmn.Pair|false
local function find_pair(wiring, join)
  wiring.memos.pairs[join] = false -- for a way back that leads here again
  local pair = { join = join, feeds = {} }
  for _, incoming in ipairs(join.incoming) do
    pair.feeds[incoming] = {}
    if not trace_back(wiring, pair, incoming) then return false end
  end
  -- A split that is also a join records its choice only if it has a split of its own.
  return pair.split ~= nil and (not pair.split.incoming[2] or pair_of(wiring, pair.split)) and pair
end

---@param wiring bpmn.Wiring
---@param join table
---@return bpmn.Pair|false
function pair_of(wiring, join)
  return wiring:memo("pairs", join, find_pair)
end

---@param wiring bpmn.Wiring
---@param scope table
---@return table<table, bpmn.Pair[]> By split.
local function pairs_in(wiring, scope)
  local by_split = {}
  for _, node in ipairs(scope.nodes) do
    local pair = node.kind == "inclusiveGateway" and node.incoming[2] and pair_of(wiring, node)
    if pair then
      by_split[pair.split] = by_split[pair.split] or {}
      table.insert(by_split[pair.split], pair)
    end
  end
  return by_split
end

---What the join waits for when its split has taken `chosen`.
---@param rules bpmn.Rules
---@param pair bpmn.Pair
---@param chosen table[]
---@return { flows: table[], record: bpmn.Place }?
local function decision(rules, pair, chosen)
  local flows, numbers = {}, {}
  for number, incoming in ipairs(pair.join.incoming) do
    for _, flow in ipairs(chosen) do
      if pair.feeds[incoming][flow] and flows[#flows] ~= incoming then
        flows[#flows + 1], numbers[#numbers + 1] = incoming, number
      end
    end
  end
  return flows[1]
    and { flows = flows, record = rules:place(pair.join, "awaits " .. table.concat(numbers, " ")) }
end

---The distinct decisions that can reach a join.
---@param rules bpmn.Rules
---@param pair bpmn.Pair
---@return { flows: table[], record: bpmn.Place }[]
local function decisions(rules, pair)
  local found = {}
  for _, chosen in ipairs(branching.of(pair.split, rules.wiring)) do
    local made = decision(rules, pair, chosen)
    if made and not found[made.record] then
      found[#found + 1], found[made.record] = made, true
    end
  end
  return found
end

---Takes a subset of the outgoing flows, and records it for each join that closes them.
---@param instance bpmn.Instance
---@param gateway table
local function split(instance, gateway)
  local rules = instance.rule.rules
  local chosen = instance.rule:choose(branching.of(gateway, rules.wiring))
  instance:put(chosen)
  for _, pair in ipairs(rules.wiring:memo("splits", gateway.scope, pairs_in)[gateway] or {}) do
    local made = decision(rules, pair, chosen)
    if made then instance:mark(made.record) end
  end
end

---A join waits for the subset that its split recorded.
---@param gateway table
---@param rules bpmn.Rules
---@param inherited function
function gateways.inclusive(gateway, rules, inherited)
  rules.wiring:memo("splits", gateway.scope, pairs_in) -- in document order, whichever gateway asks first
  local pair = gateway.incoming[2] and pair_of(rules.wiring, gateway)
  if pair == false then
    rules:warn(
      gateway,
      "unpaired-join",
      "%s closes no single inclusive split, so it joins as under 'standard'"
    )
    return inherited(gateway, rules)
  end
  for _, arrival in ipairs(pair and decisions(rules, pair) or rules:entries(gateway)) do
    rules:each(gateway, nil, function(rule)
      local instance = rule:running(gateway.scope)
      instance:take(pair and arrival.flows or arrival)
      if pair then instance:unmark(arrival.record) end
      split(instance, gateway)
    end)
  end
end

return gateways
