-- An instance within a rule, and the tokens, marks and children that it holds.

---@class bpmn.Instance
---@field rule bpmn.Rule The rule or level that its verbs add to.
---@field builder table
---@field node integer
---@field role bpmn.Role
---@field scope? table The process or subprocess whose tokens it holds.
local Instance = { role = "context" }

local CHILD = require "bpmnlua.templates.bpmn.vocabulary.roles" "child"
local EITHER = { false, true }

---The same instance, for use in a level of its rule.
---@param level bpmn.Rule
---@return bpmn.Instance
function Instance:on(level)
  return level:wrap(self.node, self.role, self.scope)
end

---@param types table<string, table>
---@param name? string
---@return boolean
local function is_token(types, name)
  local extends = types[name] and types[name].extends
  for _, supertype in ipairs(type(extends) == "table" and extends or { extends }) do
    if is_token(types, supertype) then return true end
  end
  return name == "Token"
end

---Tokens or marks, by type and position. Without a position, any of that type will do.
---@param role bpmn.Role
---@param type string
---@param position? string
---@param count? integer
---@return integer node The first of them.
function Instance:leaf(role, type, position, count)
  local builder, nodes = self.builder, {}
  local label = is_token(self.rule.rules.context.set.types, type) and "tokens" or "marks"
  for index = 1, count or 1 do
    nodes[index] = builder[CHILD[role]](builder, self.node, label, type, position and "position", position)
  end
  if count then self.rule:distinct(role, nodes) end
  return nodes[1]
end

---Deletes every leaf of a type, or those at one position, however many there are.
---@param type string
---@param position? string
function Instance:drop(type, position)
  self:on(self.rule:forall()):leaf("delete", type, position)
end

---An inclusive join has to know every place inside a node where a token can be.
---@param rules bpmn.Rules
---@param place table
local function occupy(rules, place)
  local node = place.element or place
  local places = rules.occupied[node]
  if not places then
    rules.occupied[node] = { place }
    return
  end
  for index = 1, #places do
    if places[index] == place then return end
  end
  places[#places + 1] = place
end

---@param instance bpmn.Instance
---@param verb string
---@param places bpmn.Places
local function tokens(instance, verb, places)
  local builder, id = instance.builder, places and places.id
  if not id then
    if type(places) ~= "table" then
      error("want a flow, a node, a place or a list of them, found " .. type(places), 3)
    end
    for index = 1, #places do
      tokens(instance, verb, places[index])
    end
  elseif places.kind == "sequenceFlow" then
    builder[verb](builder, instance.node, "tokens", "FlowToken", "position", id)
  else
    builder[verb](builder, instance.node, "tokens", "NodeToken", "position", id)
    occupy(instance.rule.rules, places)
  end
end

---Takes a token from each place. An empty list means the token before a node without incoming flow.
---@param places bpmn.Places
function Instance:take(places)
  local rule = self.rule
  if not (places and places.id) and type(places) == "table" and not places[1] then
    places = rule.rules:place(rule.element, "before")
  end
  rule.from = rule.from or places
  tokens(self, "delete_child", places)
end

---Puts a token at each place. A token at an activity starts it.
---@param places bpmn.Places
function Instance:put(places)
  local rule = self.rule
  rule.to = places
  if places and places.category == "activity" then rule:starts(places) end
  tokens(self, "add_child", places)
end

---Needs a token at each place, and leaves it there.
---@param places bpmn.Places
function Instance:has(places)
  tokens(self, "context_child", places)
end

---Needs each place to be empty.
---@param places bpmn.Places
function Instance:lacks(places)
  tokens(self, "forbid_child", places)
end

---Adds a mark.
---@param place table
function Instance:mark(place)
  self:leaf("add", "Note", place.id)
end

---Takes a mark.
---@param place table
function Instance:unmark(place)
  self:leaf("delete", "Note", place.id)
end

---Needs at least `count` marks, or one.
---@param place table
---@param count? integer
function Instance:marked(place, count)
  self:leaf("context", "Note", place.id, count)
end

---Needs fewer than `count` marks, or none.
---@param place table
---@param count? integer
function Instance:unmarked(place, count)
  self:leaf("forbid", "Note", place.id, count)
end

---Adds a leaf unless `most` are there. Two plain rules are faster than a quantifier, so it chooses if it can.
---@param type string
---@param position string
---@param most integer
function Instance:tally(type, position, most)
  local rule = self.rule
  if rule.choices and rule:choose(EITHER) then
    self:leaf("context", type, position, most)
    return
  end
  local room = rule.choices and self or self:on(rule:forall())
  room:leaf("forbid", type, position, most)
  room:leaf("add", type, position)
end

---A child instance, by its attributes; one that is nil can have any value.
---@param role bpmn.Role
---@param scope? string
---@param activity? string
---@return bpmn.Instance
function Instance:child(role, scope, activity)
  local builder, rules = self.builder, self.rule.rules
  local attributes = { scope = scope, activity = activity }
  local node = builder[CHILD[role]](builder, self.node, "children", "Instance", attributes)
  if role == "add" then rules.nested[activity] = true end
  return self.rule:wrap(node, role, rules.model.by_id[scope])
end

---The instance that this one is a child of.
---@param role bpmn.Role
---@param scope? string
---@param activity? string
---@return bpmn.Instance
function Instance:parent(role, scope, activity)
  local parent = self.rule:instance(role, scope, activity)
  self.builder:context_edge(parent.node, "children", self.node)
  return parent
end

---Needs the instance to have ended: it has no token and no child.
function Instance:idle()
  self:leaf("forbid", "Token")
  self:child("forbid")
end

---Deletes the instance's tokens, and its children with all that is below them. Its own marks stay.
---@param depth? integer How deep children can nest; by default, as deep as the model allows in this scope.
function Instance:clear(depth)
  depth = depth or self.rule.rules.wiring:nesting():depth_in(self.scope)
  self:drop("Token")
  if depth == 0 then return end
  local child = self:on(self.rule:forall()):child("delete")
  child:drop("Mark")
  child:clear(depth - 1)
end

return Instance
