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

---Fails for an element at which nothing can be seen, since every question about it would mislead.
---@param query bpmnlua.Query
---@param element table
---@return table[] places flows, activities and places within nodes
function places.of(query, element)
  local rules, title = query.system.vocabulary, description.title(element)
  if element.kind == "sequenceFlow" then return { element } end
  if element.category == "activity" then
    if rules.wiring:shape(element) == "token" and rules.starters[element] and not rules.occupied[element] then
      local cause = rules.options.activities == "atomic" and " (activities=atomic)" or ""
      query:fail(
        ("%s starts and ends in one step%s, so no token is ever at it; name a flow"):format(title, cause)
      )
    end
    return { element }
  end
  local found = {}
  add_waiting(rules, element, found)
  return found[1] and found
    or query:fail(("no token ever waits at %s; name the flow that leaves it"):format(title))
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
