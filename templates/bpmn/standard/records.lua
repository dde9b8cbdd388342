-- What an instance remembers for compensation, in Compensable marks.
--
-- `A` says that activity A has completed, and `B after A` gives the order of each two that have. The marks of
-- a completed subprocess S move to its parent with the prefix `S/`. Only what can be compensated is recorded.
local records = {}

---How a completed activity is compensated: by `handlers`, else by `subprocess`, else through `inner`.
---@class bpmn.Entry
---@field activity table
---@field handlers? table[]
---@field subprocess? table A compensation event subprocess.
---@field inner bpmn.Entry[]

---The marks of one scope, in one instance.
---@class bpmn.Shelf
---@field instance bpmn.Instance
---@field prefix string

-- The rule that hands the records of a subprocess to its parent grows with the square of their number.
local MOST_ENTRIES = 60

---@param wiring bpmn.Wiring
---@param activity table
---@return table[]?
local function handlers_of(wiring, activity)
  local handlers = {}
  for _, boundary in ipairs(activity.boundaries) do
    if wiring:definition(boundary, "compensate") then
      table.move(boundary.handlers, 1, #boundary.handlers, #handlers + 1, handlers)
    end
  end
  return handlers[1] and handlers or nil
end

---The compensation event subprocess of a scope.
---@param wiring bpmn.Wiring
---@param scope table
---@return table?
function records.subprocess_of(wiring, scope)
  for _, subprocess in ipairs(wiring:event_subprocesses(scope)) do
    for _, start in ipairs((wiring:starts(subprocess))) do
      if wiring:definition(start, "compensate") then return subprocess end
    end
  end
  return nil
end

---@param wiring bpmn.Wiring
---@param activity table
---@param calls integer
---@return bpmn.Entry?
local function entry_of(wiring, activity, calls)
  local entry = { activity = activity, handlers = handlers_of(wiring, activity), inner = {} }
  local body, left = wiring:body(activity), activity.called and calls - 1 or calls
  if body and not entry.handlers and left >= 0 then
    entry.subprocess, entry.inner = records.subprocess_of(wiring, body), records.entries(wiring, body, left)
  end
  return (entry.handlers or entry.subprocess or entry.inner[1]) and entry or nil
end

---The activities of a scope that there is something to compensate for.
---@param wiring bpmn.Wiring
---@param scope table
---@param calls? integer How many calls can still nest below it.
---@return bpmn.Entry[] entries `size` counts them at every depth.
function records.entries(wiring, scope, calls)
  calls = calls or wiring.options.max_tokens
  return wiring:memo("entries " .. calls, scope, function()
    local entries = { size = 0 }
    for _, node in ipairs(scope.nodes) do
      local eligible = node.category == "activity" and not node.triggered_by_event
      local entry = eligible
        and (node.incoming[1] or not wiring.handlers[node])
        and entry_of(wiring, node, calls)
      if entry then
        entries[#entries + 1], entries.size = entry, entries.size + 1 + (entry.inner.size or 0)
      end
    end
    if entries.size > MOST_ENTRIES then
      wiring:refuse(scope, "%s passes the limit of %d compensable activities", MOST_ENTRIES)
    end
    return entries
  end)
end

---The scope whose activities a compensation throw concerns.
---@param throw table
---@param definition table
---@return table
function records.target(throw, definition)
  local scope, named = throw.scope, definition.activity
  return scope.triggered_by_event and not (named and named.scope == scope) and scope.scope or scope
end

---@param wiring bpmn.Wiring
---@return table[] scopes Also maps each of them to true.
local function find_recording(wiring)
  local scopes = {}
  local function need(scope)
    if scopes[scope] or not records.entries(wiring, scope)[1] then return end
    scopes[scope], scopes[#scopes + 1] = true, scope
    for _, entry in ipairs(records.entries(wiring, scope)) do
      if entry.inner[1] then need(wiring:body(entry.activity)) end
    end
  end
  for _, node in ipairs(wiring.model.nodes) do
    for _, definition in ipairs(wiring:throws(node)) do
      if definition.kind == "compensate" then need(records.target(node, definition)) end
    end
    local body = node.category == "activity" and wiring:body(node)
    if body and require("bpmnlua.templates.bpmn.standard.catchers").is_transaction(wiring, node) then
      need(body)
    end
  end
  return scopes
end

---The scopes whose instances keep records, because a throw or a cancel can ask for them.
---@param wiring bpmn.Wiring
---@return table[] scopes Also maps each of them to true.
function records.scopes(wiring)
  return wiring:memo("recording", true, find_recording)
end

---@param shelf bpmn.Shelf
---@param entry bpmn.Entry
---@param earlier? bpmn.Entry
---@return string
local function position(shelf, entry, earlier)
  return shelf.prefix .. entry.activity.id .. (earlier and " after " .. earlier.activity.id or "")
end

---@param level bpmn.Rule
---@param role bpmn.Role
---@param shelf bpmn.Shelf
---@param entry bpmn.Entry
---@param earlier? bpmn.Entry With this, the mark that orders the two.
function records.leaf(level, role, shelf, entry, earlier)
  shelf.instance:on(level):leaf(role, "Compensable", position(shelf, entry, earlier))
end

local leaf = records.leaf

---The marks of the activities within a completed one.
---@param shelf bpmn.Shelf
---@param entry bpmn.Entry
---@return bpmn.Shelf
function records.within(shelf, entry)
  return { instance = shelf.instance, prefix = position(shelf, entry) .. "/" }
end

---Moves the marks of `entries`, at every depth, to a shelf that has none of them.
---@param from bpmn.Shelf
---@param to bpmn.Shelf
---@param entries bpmn.Entry[]
function records.move(from, to, entries)
  for _, entry in ipairs(entries) do
    for _, other in ipairs(entries) do
      local level, earlier = to.instance.rule:forall(), other ~= entry and other or nil
      leaf(level, "delete", from, entry, earlier)
      leaf(level, "add", to, entry, earlier)
    end
    records.move(records.within(from, entry), records.within(to, entry), entry.inner)
  end
end

---Makes `entry` the latest on a shelf, if it is on the shelf `from` or there is no such shelf.
---Two entries that are both on `from` are left to the caller to order.
---@param from? bpmn.Shelf
---@param to bpmn.Shelf
---@param entry bpmn.Entry
---@param entries bpmn.Entry[]
local function make_latest(from, to, entry, entries)
  local rule = to.instance.rule
  local function each()
    local level = rule:forall()
    if from then leaf(level, "context", from, entry) end
    return level
  end
  leaf(from and each() or rule, "add", to, entry)
  if to.instance.role == "add" then return end
  leaf(each(), "delete", to, entry)
  for _, other in ipairs(entries) do
    if other ~= entry then
      leaf(each(), "delete", to, entry, other)
      leaf(each(), "delete", to, other, entry)
      local level = each()
      if from then leaf(level, "forbid", from, other) end
      leaf(level, "context", to, other)
      leaf(level, "add", to, entry, other)
    end
  end
end

---Adds the marks of an instance that has just ended to those that earlier runs left on a shelf.
---@param from bpmn.Shelf
---@param to bpmn.Shelf
---@param entries bpmn.Entry[]
local function merge(from, to, entries)
  for _, entry in ipairs(entries) do
    make_latest(from, to, entry, entries)
    for _, other in ipairs(entries) do
      if other ~= entry then
        local level = to.instance.rule:forall()
        leaf(level, "context", from, entry, other)
        leaf(level, "add", to, entry, other)
      end
    end
    merge(records.within(from, entry), records.within(to, entry), entry.inner)
  end
end

---@param wiring bpmn.Wiring
---@param activity table
---@return bpmn.Entry?
---@return bpmn.Entry[]
local function recorded(wiring, activity)
  local entries = records.scopes(wiring)[activity.scope] and records.entries(wiring, activity.scope) or {}
  for _, entry in ipairs(entries) do
    if entry.activity == activity then return entry, entries end
  end
  return nil, entries
end

---An activity that completes becomes compensable.
---@param instance bpmn.Instance
---@param activity table
---@param activation? bpmn.Instance
function records.add(instance, activity, activation)
  local entry, entries = recorded(instance.rule.rules.wiring, activity)
  if not entry then return end
  local shelf = { instance = instance, prefix = "" }
  make_latest(nil, shelf, entry, entries)
  if activation then
    merge({ instance = activation, prefix = "" }, records.within(shelf, entry), entry.inner)
  end
end

---The box of a loop or multi-instance activity keeps the records of an iteration that ends.
---@param box bpmn.Instance
---@param activity table
---@param iteration bpmn.Instance
function records.keep(box, activity, iteration)
  local entry = recorded(box.rule.rules.wiring, activity)
  if entry then merge({ instance = iteration, prefix = "" }, { instance = box, prefix = "" }, entry.inner) end
end

return records
