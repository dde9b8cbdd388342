-- Cancelling a transaction takes two steps. The first clears its instance, starts its compensation, and leaves
-- one token there so that it cannot complete. The second follows when the compensation has ended.
local Nesting = require "bpmnlua.templates.bpmn.standard.nesting"
local catchers = require "bpmnlua.templates.bpmn.standard.catchers"
local compensation = require "bpmnlua.templates.bpmn.standard.compensation"
local exceptions = require "bpmnlua.templates.bpmn.standard.exceptions"

local transactions = {}

---The rules that end a cancelled transaction: by a cancel boundary event, or else like an uncaught error.
---@param transaction table
---@param rules bpmn.Rules
local function exits(transaction, rules)
  local nesting, catch = rules.wiring:nesting(), catchers.of_cancel(rules.wiring, transaction)
  local function exit(element, find)
    local instance = find(rules:new(element, "interrupt", { injective = false }))
    instance:take(rules:place(transaction, "cancelled"))
    instance:child "forbid"
  end
  local paths = nesting:paths(transaction, { nesting.runs[transaction] }, function(kind)
    return kind.owner == transaction and catch
  end)
  for _, path in ipairs(paths) do
    for _, catcher in ipairs(catch or { false }) do
      exit(catcher and catcher.event or transaction, function(rule)
        if not catcher then return exceptions.end_everything(rule, path) end
        return exceptions.catch_at_boundary(rule, path, catcher.event, true)
      end)
    end
  end
  if not catch then
    rules:warn(
      transaction,
      "uncaught-cancel",
      "%s has no cancel boundary event, so a cancel ends the whole instance"
    )
  end
end

---One iteration of a multi-instance transaction. Those beside it are removed.
---@param rule bpmn.Rule
---@param kind bpmn.Kind
---@return bpmn.Instance
local function sole_iteration(rule, kind)
  local box, each = rule:instance("context", "", kind.of.id), rule:forall()
  local iteration = box:child("context", kind.scope, kind.activity)
  local other = box:on(each):child("delete", kind.scope, kind.activity)
  each.builder:different(iteration.node, other.node)
  other:drop "Mark"
  other:clear()
  return iteration
end

---@param rule bpmn.Rule
---@param transaction table
---@return bpmn.Instance
local function cancel(rule, transaction)
  local rules = rule.rules
  local kind = rules.wiring:nesting().runs[transaction]
  local together = transaction.loop
    and transaction.loop.kind == "multiInstance"
    and not transaction.loop.sequential
  local instance = together and sole_iteration(rule, kind)
    or rule:instance("context", kind.scope, kind.activity)
  instance:clear()
  instance:tally("Note", rules:place(kind.body, "closed").id, 1)
  instance:put(rules:place(transaction, "cancelled"))
  compensation.of_cancelled(instance, transaction)
  rules.wiring:memo("exits", transaction, function()
    exits(transaction, rules)
    return true
  end)
  return instance
end

---A cancel end event.
---@param throw bpmn.Throw
function transactions.throw(throw)
  local lost = false
  for _, path in ipairs(catchers.paths(throw.rules.wiring, throw.event, throw.definition)) do
    if path.found then
      throw:each(nil, function(rule)
        return Nesting.descend(cancel(rule, path.found), path, "delete")
      end, { injective = false, also = path.found })
    else
      lost = true
      exceptions.uncaught(throw, path)
    end
  end
  if lost then
    throw.rules:warn(throw.event, "uncaught-cancel", "%s is in no transaction, so it ends the whole instance")
  end
end

---A cancel boundary event that no end event reaches.
---@param event table
---@param trigger bpmn.Trigger
---@param rules bpmn.Rules
function transactions.cancel_from_outside(event, trigger, rules)
  local transaction = event.attached_to
  rules:each(transaction, "cancel", function(rule)
    rule:await(trigger)
    cancel(rule, transaction):lacks(rules:place(transaction, "cancelled"))
  end, { injective = false, also = event })
  if rules.wiring:shape(transaction) == "iterated" then
    local instance = rules:new(event, "interrupt"):running(transaction.scope)
    instance:finish(transaction)
    instance:leave(event)
  end
end

return transactions
