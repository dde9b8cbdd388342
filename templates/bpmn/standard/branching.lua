-- The sets of outgoing flows that a node can take. Each set is a rule, so their number has a limit.
local branching = {}

---The most flows among which one node chooses a subset.
local MOST_FLOWS = 16

---Refuses a node that has too many flows to make a rule for each subset.
---@param wiring bpmn.Wiring
---@param node table
---@param count integer
---@param what string
---@param most? integer
function branching.limit(wiring, node, count, what, most)
  most = most or MOST_FLOWS
  if count <= most then return end
  wiring:refuse(
    node,
    node.kind .. " %s has %d %s, which passes the limit of %d on inclusive fan-out",
    count,
    what,
    most
  )
end

---Every non-empty subset of `flows`, each with `always` added.
---@param flows table[]
---@param always table[]
---@return table[][]
local function subsets(flows, always)
  local found = {}
  for mask = 1, (1 << #flows) - 1 do
    local subset = table.move(always, 1, #always, 1, {})
    for index, flow in ipairs(flows) do
      if mask >> (index - 1) & 1 == 1 then subset[#subset + 1] = flow end
    end
    found[mask] = subset
  end
  return found
end

---@param wiring bpmn.Wiring
---@param node table
---@return table[][]
local function choices(wiring, node)
  local optional, always, default = {}, {}, nil
  for _, flow in ipairs(node.outgoing) do
    if flow.default then
      default = flow
    else
      table.insert((flow.conditional or node.category == "gateway") and optional or always, flow)
    end
  end
  branching.limit(
    wiring,
    node,
    #optional,
    node.category == "gateway" and "outgoing flows" or "conditional flows"
  )
  local found = subsets(optional, always)
  always[#always + 1] = default
  if always[1] or not found[1] then found[#found + 1] = always end
  return found
end

---Out of an inclusive gateway, any flow but the default is optional; out of an activity, those with a condition.
---The default flow is taken when no optional one is, and at least one flow is taken.
---@param node table
---@param wiring bpmn.Wiring
---@return table[][]
function branching.of(node, wiring)
  return wiring:memo("branching", node, choices)
end

return branching
