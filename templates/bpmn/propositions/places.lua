-- What a token "at" an element is in a state: a token on a flow, a running activity, or a token that
-- waits before a gateway or an event.
local description = require "bpmnlua.templates.bpmn.propositions.description"

local places = {}

places.MAX_CONDITIONS = 1000

---A new condition of the query, with the verbs of the template set's vocabulary.
---@param query bpmnlua.Query
---@param elements string[]
---@return bpmn.Rule
function places.rule(query, elements)
  local rules = query.system.vocabulary
  return setmetatable({ rules = rules, builder = query:rule(elements) }, rules.Rule)
end

---@param rules bpmn.Rules
---@param node table
---@param found table[]
local function add_waiting(rules, node, found)
  for _, place in ipairs(rules.occupied[node] or {}) do
    found[#found + 1] = place
  end
  for _, flow in ipairs(node.incoming) do
    found[#found + 1] = flow
    if flow.source.kind == "eventBasedGateway" and node.kind ~= "eventBasedGateway" then
      add_waiting(rules, flow.source, found)
    end
  end
end

---Whether each rule that starts a task also completes it, and goes on.
---@param rules bpmn.Rules
---@param task table
---@return boolean
local function takes_one_step(rules, task)
  local starters = rules.wiring:shape(task) == "token" and rules.starters[task] or {}
  for _, name in ipairs(starters) do
    local step = rules.steps[name]
    if not step or step.element ~= task or step.to == task then return false end
    if step.action == "start" and task.incoming[1] then return false end
  end
  return starters[1] ~= nil
end

---Fails for an element at which nothing can be seen, since every question about it would mislead.
---@param query bpmnlua.Query
---@param element table
---@return table[] places flows, activities and places within nodes
function places.of(query, element)
  local rules, title = query.system.vocabulary, description.title(element)
  if element.kind == "sequenceFlow" then return { element } end
  if element.category == "activity" and not takes_one_step(rules, element) then return { element } end
  if
    element.category == "activity"
    and rules.options.activities == "atomic"
    and rules:entries(element)[1]
  then
    query:fail(("with activities=atomic no token is ever at %s; name a flow, or use two-step"):format(title))
  end
  local found = {}
  add_waiting(rules, element, found)
  return found[1] and found
    or query:fail(("no token ever waits at %s; name the flow that leaves it"):format(title))
end

---Whether instances of a scope stay in the state when they have ended, with a State that says so.
---@param rules bpmn.Rules
---@param scope table
---@return boolean
function places.keeps_ended(rules, scope)
  return rules.wiring.has_state ~= nil and rules.wiring:has_state(scope)
end

---Every way to have `count` tokens among some places.
---@param query bpmnlua.Query
---@param among table[]
---@param count integer
---@return table[][]
function places.selections(query, among, count)
  local found, chosen = {}, {}
  local function choose(from, depth)
    if depth > count then
      found[#found + 1] = table.move(chosen, 1, count, 1, {})
      if #found > places.MAX_CONDITIONS then
        query:fail "so many tokens can wait in too many ways; name the flows"
      end
      return
    end
    for index = from, #among do
      chosen[depth] = among[index]
      choose(index, depth + 1)
    end
  end
  choose(1, 1)
  return found
end

---One token of an instance at a place.
---@param instance bpmn.Instance
---@param role bpmn.Role
---@param place table
function places.token(instance, role, place)
  if place.category == "activity" then
    instance:activation(role, place)
  else
    instance:leaf(role, place.kind == "sequenceFlow" and "FlowToken" or "NodeToken", place.id)
  end
end

return places
