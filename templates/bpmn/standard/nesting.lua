-- Which instances can hold which, through subprocesses, calls and compensation. It tells an interrupt how deep
-- to clear, and a throw what can be above it. No state that is expanded nests more than `max_tokens` calls,
-- so every walk here stops at that many.

---The instances that have one pair of attributes.
---@class bpmn.Kind
---@field scope string
---@field activity string
---@field body? table The process or subprocess whose nodes run in it.
---@field only? table<table, boolean> For a frame, the nodes of the body that can.
---@field of? table The activity that it is a run of the body of.
---@field owner? table The activity that it is the whole of, and whose boundary events cover it.
---@field root? boolean
---@field call? boolean
---@field closes? boolean Its parent is closed to event subprocesses.
---@field parents bpmn.Kind[]
---@field children bpmn.Kind[]
---@field depths table<integer, integer> By the number of calls allowed.

---From an instance upwards. `found` is what ended it below the top.
---@class bpmn.Path
---@field [integer] bpmn.Kind
---@field found? any

---@class bpmn.Nesting
---@field wiring bpmn.Wiring
---@field kinds bpmn.Kind[]
---@field bodies table<table, bpmn.Kind[]> By scope.
---@field activations table<table, bpmn.Kind> By activity.
---@field runs table<table, bpmn.Kind> By activity: the runs of its body.
local Nesting = {}
Nesting.__index = Nesting

local MOST_DEPTH = 200
local MOST_STEPS = 100000

---@param kind table Without its links.
---@param parent? bpmn.Kind
---@return bpmn.Kind
function Nesting:add(kind, parent)
  kind.parents, kind.children, kind.depths = {}, {}, {}
  table.insert(self.kinds, kind)
  if kind.body then
    self.bodies[kind.body] = self.bodies[kind.body] or {}
    table.insert(self.bodies[kind.body], kind)
  end
  if parent then self.link(parent, kind) end
  return kind
end

---@param parent bpmn.Kind
---@param child bpmn.Kind
function Nesting.link(parent, child)
  table.insert(parent.children, child)
  table.insert(child.parents, parent)
end

---The kinds of instance in which a node can run.
---@param node table
---@return bpmn.Kind[]
function Nesting:holders(node)
  local holders = {}
  for _, kind in ipairs(self.bodies[node.scope] or {}) do
    if not kind.only or kind.only[node] then holders[#holders + 1] = kind end
  end
  return holders
end

---@param activity table
function Nesting:add_activity(activity)
  local shape, body = self.wiring:shape(activity), self.wiring:body(activity)
  if shape == "token" then return end
  local box = shape ~= "body" and self:add { scope = "", activity = activity.id, owner = activity } or nil
  if body then
    local name = box and self.wiring:place(activity, "iteration").id or activity.id
    local kind =
      { scope = body.id, activity = name, body = body, of = activity, call = activity.called ~= nil }
    kind.owner = not box and activity or nil
    self.runs[activity] = self:add(kind, box)
  end
  self.activations[activity] = box or self.runs[activity]
end

---@param wiring bpmn.Wiring
---@return bpmn.Nesting
function Nesting.new(wiring)
  local self =
    setmetatable({ wiring = wiring, kinds = {}, bodies = {}, activations = {}, runs = {} }, Nesting)
  for _, process in ipairs(wiring.model.processes) do
    local starts = require("bpmnlua.templates.bpmn.standard.processes").starts(wiring, process)
    if starts.open[1] or starts.inside[1] or not process.callers[1] then
      self:add { scope = process.id, activity = process.id, body = process, root = true }
    end
  end
  for _, node in ipairs(wiring.model.nodes) do
    if node.category == "activity" then self:add_activity(node) end
  end
  local runs = wiring.compensates and require("bpmnlua.templates.bpmn.standard.compensation").add_kinds(self)
  for _, node in ipairs(wiring.model.nodes) do
    for _, kind in ipairs(runs and runs[node] or { self.activations[node] }) do
      for _, holder in ipairs(self:holders(node)) do
        -- A handler that leads to a throw would otherwise nest without end, and no call is there to count.
        if kind.owner or not holder.only then self.link(holder, kind) end
      end
    end
  end
  return self
end

---@param kind bpmn.Kind
---@param calls integer
---@return integer
local function depth(kind, calls)
  if kind.depths[calls] then return kind.depths[calls] end
  local deepest = 0
  for _, child in ipairs(kind.children) do
    local left = child.call and calls - 1 or calls
    if left >= 0 then deepest = math.max(deepest, depth(child, left) + 1) end
  end
  kind.depths[calls] = deepest
  return deepest
end

---How many levels of instances can be below one of a kind.
---@param kind bpmn.Kind
---@return integer
function Nesting:depth(kind)
  local found = depth(kind, self.wiring.options.max_tokens)
  if found > MOST_DEPTH then
    self.wiring:refuse(
      kind.owner or kind.body,
      "instances can nest in %s deeper than the limit of %d",
      MOST_DEPTH
    )
  end
  return found
end

---@param activity table
---@return integer
function Nesting:depth_of(activity)
  return self:depth(self.activations[activity])
end

---@param scope table
---@return integer
function Nesting:depth_in(scope)
  local deepest = 0
  for _, kind in ipairs(self.bodies[scope] or {}) do
    deepest = math.max(deepest, self:depth(kind))
  end
  return deepest
end

---Every path from one of `kinds` up to where `stop` finds something, or else to the top.
---@param element table To blame if they are too many.
---@param kinds bpmn.Kind[]
---@param stop fun(kind: bpmn.Kind, below: bpmn.Kind?): any
---@return bpmn.Path[]
function Nesting:paths(element, kinds, stop)
  local paths, path, steps = {}, {}, 0
  local function climb(kind, calls)
    steps, calls = steps + 1, kind.call and calls - 1 or calls
    if steps > MOST_STEPS then
      self.wiring:refuse(element, "the chains of calls to %s pass the limit of %d", MOST_STEPS)
    end
    if calls < 0 then return end
    local found = stop(kind, path[#path])
    path[#path + 1] = kind
    if found or kind.root then paths[#paths + 1] = table.move(path, 1, #path, 1, { found = found or nil }) end
    for _, parent in ipairs(not found and kind.parents or {}) do
      climb(parent, calls)
    end
    path[#path] = nil
  end
  for _, kind in ipairs(kinds) do
    climb(kind, self.wiring.options.max_tokens)
  end
  return paths
end

---Adds the instances of a path below its last one.
---@param top bpmn.Instance Stands for the last one.
---@param path bpmn.Path
---@param role bpmn.Role
---@return bpmn.Instance first
function Nesting.descend(top, path, role)
  local instance = top
  for index = #path - 1, 1, -1 do
    instance = instance:child(role, path[index].scope, path[index].activity)
  end
  return instance
end

---The sorted shapes of the chains that begin at `kind` and end with their `calls`th call.
---@param kind bpmn.Kind
---@param calls integer
---@param memo table<bpmn.Kind, string[][]>
---@param nesting bpmn.Nesting
---@return string[]
local function chains(kind, calls, memo, nesting)
  local left, link = kind.call and calls - 1 or calls, kind.call and "c" or "-"
  if left == 0 then return { link } end
  memo[kind] = memo[kind] or {}
  if memo[kind][calls] then return memo[kind][calls] end
  local found = {}
  for _, child in ipairs(kind.children) do
    for _, rest in ipairs(chains(child, left, memo, nesting)) do
      found[link .. rest] = true
    end
  end
  found = require("bpmnlua.helpers").sorted_keys(found)
  if #found > MOST_STEPS then
    nesting.wiring:refuse(
      kind.owner or kind.body,
      "the chains of calls from %s pass the limit of %d",
      MOST_STEPS
    )
  end
  memo[kind][calls] = found
  return found
end

---The shapes of the chains of instances with one call too many: `c` for a call, and `-` for any other.
---@return string[]
function Nesting:deep_calls()
  local found, memo = {}, {}
  for _, kind in ipairs(self.kinds) do
    for _, chain in ipairs(kind.call and chains(kind, self.wiring.options.max_tokens + 1, memo, self) or {}) do
      found[chain] = true
    end
  end
  return require("bpmnlua.helpers").sorted_keys(found)
end

return Nesting
