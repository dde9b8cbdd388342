-- What each kind of node does. The keys are UML's metaclasses.
local diagram = require "bpmnlua.templates.activity.diagram"
local layout = require "bpmnlua.templates.activity.layout"
local variables = require "bpmnlua.templates.activity.variables"
local ways = require "bpmnlua.templates.activity.ways"

---@type table<string, false|fun(node: activity.Node, rules: activity.Rules)>
local templates = {}

---@param node activity.Node
---@param rules activity.Rules
---@param ... activity.Way[] Further choices.
---@return activity.Way[] all The node's entries, combined with those.
local function entering(node, rules, ...)
  return ways.combine(node, { rules.facts.entries[node], ... })
end

-- The first instance ends when it has no work left. A called one is ended by its caller.
function templates.Activity(activity, rules)
  if activity ~= rules.context.model.activities[1] then return end
  for _, ending in ipairs(rules:endings(activity)) do
    local rule = rules:new(activity, diagram.label(activity) .. " ends", "ends")
    rules:remove_idle(rule, rule:delete_node("Instance", { activity = activity.id, caller = "" }), ending)
  end
end

function templates.DecisionNode(node, rules)
  rules:fire(node, entering(node, rules, ways.give_one(node)))
end
templates.InitialNode, templates.MergeNode = templates.DecisionNode, templates.DecisionNode

function templates.ForkNode(node, rules)
  rules:fire(node, entering(node, rules, ways.give_all(node)))
end
templates.JoinNode = templates.ForkNode

function templates.FlowFinalNode(node, rules)
  rules:fire(node, entering(node, rules))
end

function templates.ActivityFinalNode(node, rules)
  rules:fire(node, entering(node, rules), {
    role = rules.facts.called[node.activity] and "context" or "delete",
    more = function(rule, instance)
      rules:clear(rule, instance)
    end,
  })
end

function templates.ActivityParameterNode(node, rules)
  rules:fire(node, entering(node, rules, ways.offer(node)))
end

function templates.CentralBufferNode(node, rules)
  if #node.outgoing == 0 then return templates.FlowFinalNode(node, rules) end
  local bounded = node.capacity and node.capacity <= rules.context.options.max_tokens
  local room = bounded and ways.only("forbid", ways.store(node), node.capacity) or { {} }
  rules:fire(node, entering(node, rules, room, ways.offer(node)))
end

function templates.DataStoreNode(node, rules)
  local filled = ways.store(node)
  local first = ways.combine(node, { ways.only("forbid", filled), ways.only("add", filled) })
  rules:fire(node, entering(node, rules, ways.join { first, ways.only("context", filled) }))
end

function templates.OpaqueAction(node, rules)
  local signal = layout.signal_of(rules.facts, node)
  local sending = { signal and { { role = "add", signal = signal } } or {} }
  rules:fire(node, entering(node, rules, ways.give_all(node), sending), {
    starts = true,
    more = function(rule)
      variables.assign(rule, node.assignments or {})
    end,
  })
end

-- The Item at the action stands for the call, and keeps a second one from starting meanwhile.
function templates.CallBehaviorAction(node, rules)
  if not node.called then return templates.OpaqueAction(node, rules) end
  local running, callee = ways.place("Item", node), { activity = node.called.id, caller = node.id }
  rules:fire(node, entering(node, rules, ways.only("forbid", running), ways.only("add", running)), {
    action = "starts",
    starts = true,
    more = function(rule, instance)
      rules:populate(rule, rule:add_child(instance, "calls", "Instance", callee), node.called)
    end,
  })
  for _, ending in ipairs(rules:endings(node.called)) do
    rules:fire(node, ways.combine(node, { ways.only("delete", running), ways.give_all(node) }), {
      action = "ends",
      more = function(rule, instance)
        rules:remove_idle(rule, rule:delete_child(instance, "calls", "Instance", callee), ending)
      end,
    })
  end
end

---A waiting signal, or an event from the environment.
---@param node activity.Node
---@param rules activity.Rules
---@return activity.Way[]
local function hearing(node, rules)
  local choice, outside = {}, false
  for _, signal in ipairs(node.triggers) do
    outside = outside or not rules.facts.sent[signal]
    for _, sent in ipairs(rules.facts.sent[signal] or {}) do
      choice[#choice + 1] = { { role = "delete", signal = sent } }
    end
  end
  if not outside then return choice end
  local heard, repeats, way, bound = ways.place("Note", node), rules.context.options.repeats, {}, ""
  if rules:is_counted(node) then
    way = { { role = "forbid", place = heard, count = repeats }, { role = "add", place = heard } }
    bound = (", at most %d %s (repeats)"):format(repeats, repeats == 1 and "time" or "times")
  end
  local message = ("'%s' gets its event from the environment%s."):format(diagram.label(node), bound)
  rules.context.assume { message = message, elements = { node.id } }
  return ways.join { choice, { way } }
end

---What shows that a listener's region, or else its activity, is active.
---@param node activity.Node
---@param rules activity.Rules
---@return activity.Way[]
local function readiness(node, rules)
  local smallest, choice = node.regions[1], {}
  if not smallest then
    local unheard = ways.place("Token", node.activity)
    local either = ways.join { ways.only("delete", unheard), ways.only("forbid", unheard) }
    local only_listens = rules.facts.starts[node.activity][1].position == unheard.position
    return ways.combine(
      node,
      { ways.only("context", ways.place("Note", node.activity)), only_listens and either or nil }
    )
  end
  for _, region in ipairs(node.regions) do
    if #region.nodes < #smallest.nodes then smallest = region end
  end
  for index, place in ipairs(layout.inside(rules.facts, smallest)) do
    choice[index] = ways.only("context", place)[1]
  end
  return choice
end

function templates.AcceptEventAction(node, rules)
  local listens, waiting = layout.listens(node), ways.place("Item", node)
  rules:fire(node, entering(node, rules, ways.only("forbid", waiting), ways.only("add", waiting)), {
    action = "waits",
    starts = true,
  })
  local ready = listens and readiness(node, rules) or ways.only("delete", waiting)
  rules:fire(
    node,
    ways.combine(node, { ready, hearing(node, rules), ways.give_all(node) }),
    { starts = listens }
  )
end

-- Actions whose effect is on data alone, which is abstracted.
for name in
  ([[AddStructuralFeatureValue AddVariableValue CallOperation ClearAssociation ClearStructuralFeature
    ClearVariable CreateLink CreateLinkObject CreateObject DestroyLink DestroyObject ReadExtent
    ReadIsClassifiedObject ReadLink ReadLinkObjectEnd ReadLinkObjectEndQualifier ReadSelf ReadStructuralFeature
    ReadVariable ReclassifyObject Reduce RemoveStructuralFeatureValue RemoveVariableValue TestIdentity Unmarshall
    ValueSpecification]]):gmatch "%S+"
do
  templates[name .. "Action"] = templates.OpaqueAction
end
templates.SendSignalAction = templates.OpaqueAction

-- These take part in the rules of the nodes that they belong to.
for kind in
  ("ControlFlow ObjectFlow InputPin OutputPin ValuePin ActionInputPin IntegerVariable BooleanVariable"):gmatch "%S+"
do
  templates[kind] = false
end

return templates
