-- Compensation. A throw moves the records that it asks for into a new child, the *run*, and waits for it.
-- The run takes its latest record whenever it has no child. A handler then runs in a *frame*: an instance of
-- the handler's scope that is closed to event subprocesses, so that the handler's ordinary rules apply.
-- A subprocess that is compensated through its own activities gets a nested run instead.
local records = require "bpmnlua.templates.bpmn.standard.records"

local compensation = {}

-- The `activity` of a frame, and of a run that no throw event waits for.
local FRAME, NESTED = "#handler", "#compensation"

---@param wiring bpmn.Wiring
---@param scope table
---@return string attribute The `scope` of the runs that compensate a scope.
local function run_of(wiring, scope)
  return wiring:place(scope, "compensation").id
end

---@param instance bpmn.Instance
---@return bpmn.Shelf
local function shelf(instance)
  return { instance = instance, prefix = "" }
end

---@param run bpmn.Instance
---@param scope table
---@return bpmn.Instance
local function add_frame(run, scope)
  local frame = run:child("add", scope.id, FRAME)
  frame:mark(run.rule.rules:place(scope, "closed"))
  return frame
end

---@param run bpmn.Instance
---@param entry bpmn.Entry
local function compensate(run, entry)
  local rules = run.rule.rules
  for _, handler in ipairs(entry.handlers or {}) do
    add_frame(run, handler.scope):put(rules:place(handler, "before"))
  end
  if entry.handlers then return end
  local body = rules.wiring:body(entry.activity)
  local child = entry.subprocess and add_frame(run, body)
    or run:child("add", run_of(rules.wiring, body), NESTED)
  if entry.activity.called then run.builder:add_flag(child.node, "called") end
  records.move(records.within(shelf(run), entry), shelf(child), entry.inner)
  if entry.subprocess then child:start(entry.subprocess) end
end

---@param scope table
---@param entry bpmn.Entry
---@param rules bpmn.Rules
local function take_latest(scope, entry, rules)
  rules:each(entry.activity, "compensate", function(rule)
    local run = rule:instance("context", run_of(rules.wiring, scope))
    run:child "forbid"
    records.leaf(rule, "delete", shelf(run), entry)
    for _, other in ipairs(records.entries(rules.wiring, scope)) do
      if other ~= entry then
        records.leaf(rule, "forbid", shelf(run), other, entry)
        records.leaf(rule:forall(), "delete", shelf(run), entry, other)
      end
    end
    compensate(run, entry)
  end)
end

---@param run bpmn.Instance
local function has_ended(run)
  run:child "forbid"
  run:leaf("forbid", "Compensable")
end

---The rules of every run, and those that remove a frame or a nested run that has ended.
---@param rules bpmn.Rules
function compensation.runs(rules)
  for _, scope in ipairs(records.scopes(rules.wiring)) do
    for _, entry in ipairs(records.entries(rules.wiring, scope)) do
      take_latest(scope, entry, rules)
    end
    local attribute = run_of(rules.wiring, scope)
    local frame = rules:new(scope, "compensated"):instance("context", attribute):child("delete", nil, FRAME)
    frame:idle()
    frame:drop "Mark"
    has_ended(rules:new(scope, "compensated"):instance("delete", attribute, NESTED))
  end
end

---Starts the compensation of a transaction that has just been cleared.
---@param instance bpmn.Instance
---@param transaction table
function compensation.of_cancelled(instance, transaction)
  local wiring = instance.rule.rules.wiring
  local body = wiring:body(transaction)
  local subprocess, entries = records.subprocess_of(wiring, body), records.entries(wiring, body)
  if subprocess then return instance:start(subprocess) end
  if entries[1] then
    records.move(shelf(instance), shelf(instance:child("add", run_of(wiring, body), NESTED)), entries)
  end
end

---The entries that a throw asks for.
---@param wiring bpmn.Wiring
---@param event table
---@param definition table
---@return bpmn.Entry[]
local function asked_for(wiring, event, definition)
  local entries = records.entries(wiring, records.target(event, definition))
  for _, entry in ipairs(entries) do
    if entry.activity == definition.activity then return { entry } end
  end
  return definition.activity and {} or entries
end

---An activity that leaves the records alone takes its place in their order along.
---@param source bpmn.Instance
---@param entry bpmn.Entry
local function forget_order(source, entry)
  for _, other in ipairs(records.entries(source.rule.rules.wiring, source.scope)) do
    if other ~= entry then
      records.leaf(source.rule:forall(), "delete", shelf(source), entry, other)
      records.leaf(source.rule:forall(), "delete", shelf(source), other, entry)
    end
  end
end

---A throw with several compensation definitions has to know which of its runs has ended.
---@param wiring bpmn.Wiring
---@param event table
---@param definition table
---@return bpmn.Place? place Where its token waits, if the run alone does not say.
local function waiting_place(wiring, event, definition)
  local definitions = wiring:throws(event)
  for index = 2, #definitions do
    if definitions[index] == definition then return wiring:place(event, "compensating " .. index) end
  end
  return nil
end

---@param throw bpmn.Throw
function compensation.throw(throw)
  local rules, event, definition = throw.rules, throw.event, throw.definition
  local target, entries = records.target(event, definition), asked_for(rules.wiring, event, definition)
  if not entries[1] then return throw:pass() end
  local attribute, waiting = run_of(rules.wiring, target), waiting_place(rules.wiring, event, definition)
  throw:each(function(instance)
    local source = target == event.scope and instance or instance:parent("context", target.id)
    records.move(shelf(source), shelf(instance:child("add", attribute, (waiting or event).id)), entries)
    if definition.activity then forget_order(source, entries[1]) end
    if waiting then instance:put(waiting) end
    throw:arrive(instance)
  end)
  rules:each(event, "end", function(rule)
    local instance = rule:running(event.scope)
    has_ended(instance:child("delete", attribute, (waiting or event).id))
    if waiting then instance:take(waiting) end
    throw:move_on(instance)
  end)
end

---The nodes that can run in a frame that starts at `first`.
---@param wiring bpmn.Wiring
---@param first table
---@return table<table, boolean>
local function reachable(wiring, first)
  local seen, open = { [first] = true }, { first }
  for _, node in ipairs(open) do
    for _, next in ipairs(wiring:successors(node)) do
      if not seen[next] then
        seen[next], open[#open + 1] = true, next
      end
    end
  end
  return seen
end

---The kinds of instance that a run starts for one entry.
---@param nesting bpmn.Nesting
---@param entry bpmn.Entry
---@param add_run fun(scope: table, activity: string, call?: boolean): bpmn.Kind
---@return bpmn.Kind[]
local function kinds_for(nesting, entry, add_run)
  local wiring, kinds, call = nesting.wiring, {}, not entry.handlers and entry.activity.called ~= nil
  for index, first in ipairs(entry.handlers or { entry.subprocess }) do
    local scope = first.scope
    kinds[index] = nesting:add {
      scope = scope.id,
      activity = FRAME,
      body = scope,
      only = reachable(wiring, first),
      call = call,
    }
  end
  return kinds[1] and kinds or { add_run(wiring:body(entry.activity), NESTED, call) }
end

---Tells the nesting of runs and frames.
---@param nesting bpmn.Nesting
---@return table<table, bpmn.Kind[]> runs Of each throw event.
function compensation.add_kinds(nesting)
  local wiring, below, all, runs = nesting.wiring, {}, {}, {}
  local function add_run(scope, activity, call)
    local kind = nesting:add { scope = run_of(wiring, scope), activity = activity, call = call }
    all[#all + 1] = { kind = kind, scope = scope }
    return kind
  end
  for _, scope in ipairs(records.scopes(wiring)) do
    below[scope] = {}
    for _, entry in ipairs(records.entries(wiring, scope)) do
      local kinds = kinds_for(nesting, entry, add_run)
      table.move(kinds, 1, #kinds, #below[scope] + 1, below[scope])
    end
  end
  for _, node in ipairs(wiring.model.nodes) do
    for _, definition in ipairs(wiring:throws(node)) do
      if definition.kind == "compensate" and asked_for(wiring, node, definition)[1] then
        runs[node] = runs[node] or {}
        table.insert(
          runs[node],
          add_run(records.target(node, definition), (waiting_place(wiring, node, definition) or node).id)
        )
      end
    end
    local body = nesting.runs[node]
    if
      body
      and below[body.body]
      and require("bpmnlua.templates.bpmn.standard.catchers").is_transaction(wiring, node)
    then
      local run = add_run(body.body, NESTED)
      run.closes = true
      nesting.link(body, run)
    end
  end
  for _, run in ipairs(all) do
    for _, kind in ipairs(below[run.scope] or {}) do
      nesting.link(run.kind, kind)
    end
  end
  return runs
end

return compensation
