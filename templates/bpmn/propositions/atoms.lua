-- The inline atoms. Each counts over all instances together.
local description = require "bpmnlua.templates.bpmn.propositions.description"
local places = require "bpmnlua.templates.bpmn.propositions.places"

local atoms = {}

local MAX_COUNT = 65

---@param query bpmnlua.Query
---@param least integer
local function check_count(query, least)
  if least > MAX_COUNT then query:fail(("a count can be compared with at most %d"):format(MAX_COUNT - 1)) end
end

---A token at a place, in whichever instance.
---@param rule bpmn.Rule
---@param place table
local function anywhere(rule, place)
  if place.category == "activity" and rule.rules.wiring:shape(place) ~= "token" then
    rule:instance("context", nil, place.id)
  else
    rule:root("context", place.kind == "sequenceFlow" and "FlowToken" or "NodeToken", place.id)
  end
end

---@param query bpmnlua.Query
---@param least integer
---@param name string
function atoms.at(query, least, name)
  check_count(query, least)
  local element = description.position(query.system.model, name)
  for _, selection in ipairs(places.selections(query, places.of(query, element), least)) do
    local rule = places.rule(query, { element.id })
    -- Naming the instance, where there can be only one, makes a faster rule.
    if least == 1 then places.token(rule:instance("context", element.scope.id), "context", selection[1]) end
    for _, place in ipairs(least > 1 and selection or {}) do
      anywhere(rule, place)
    end
  end
end

---@param rule bpmn.Rule
---@param role bpmn.Role
---@param scope table
local function running(rule, role, scope)
  local instance = rule:instance(role, scope.id)
  if places.keeps_ended(rule.rules, scope) then instance:leaf(role, "State", "running") end
end

---@param query bpmnlua.Query
---@param least integer
---@param name string
function atoms.running(query, least, name)
  check_count(query, least)
  local scope = description.scope(query.system.model, name)
  local rule = places.rule(query, { scope.id })
  for _ = 1, least do
    running(rule, "context", scope)
  end
end

---@param query bpmnlua.Query
---@param name string
function atoms.terminated(query, name)
  local scope = description.scope(query.system.model, name)
  local rule = places.rule(query, { scope.id })
  running(rule, "forbid", scope)
  if scope.kind ~= "process" then return end
  rule:root("forbid", "Pending", scope.id)
  require("bpmnlua.templates.bpmn.standard.processes").cannot_start(rule, scope)
end

---@param query bpmnlua.Query
---@param least integer
---@param name string
function atoms.message(query, least, name)
  check_count(query, least)
  local flow = description.message_flow(query.system.model, name)
  places.rule(query, { flow.id }):root("context", "Message", flow.id, least)
end

return atoms
