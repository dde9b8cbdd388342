-- The verbs of the activity templates, which turn ways (ways.lua) into rules.
--
-- A state is a forest. An Instance of an activity holds leaves, each with a position, and the instances
-- that it has called. Tokens and Items are work that is left, and Notes only remember something.
local diagram = require "bpmnlua.templates.activity.diagram"
local layout = require "bpmnlua.templates.activity.layout"
local variables = require "bpmnlua.templates.activity.variables"

---@class activity.Rules
---@field context table
---@field grammar table
---@field facts activity.Layout
---@field steps table<string, string> Each rule's step in words.
---@field labels table<string, string>
---@field starts table<activity.Node, string[]> The rules that start each action.
local Rules = {}
Rules.__index = Rules

local LEAVES = { "Token", "Item", "Note" }

---Reads, deletes, adds or forbids `count` equal leaves of an instance.
---@param level table
---@param role string
---@param instance integer
---@param place { type: string, position: any }
---@param count? integer
function Rules.leaves(level, role, instance, place, count)
  local previous
  for _ = 1, count or 1 do
    local leaf = level[role .. "_child"](level, instance, "holds", place.type, "position", place.position)
    -- Joined, forbidden leaves make one negative condition: not all of them.
    if previous and role == "forbid" then level:different(previous, leaf) end
    previous = leaf
  end
end

---Deletes all that lies below an instance.
---@param level table
---@param instance integer
---@param depth integer
local function empty(level, instance, depth)
  for _, type in ipairs(LEAVES) do
    level:forall():delete_child(instance, "holds", type)
  end
  if depth > 0 then
    local each = level:forall()
    local child = each:delete_child(instance, "calls", "Instance")
    empty(each:exists(), child, depth - 1)
  end
end

---@param rule table
---@param instance integer
function Rules:clear(rule, instance)
  empty(rule, instance, self.facts.depth)
end

---Lets a region's listeners hear the environment again.
---@param rule table
---@param instance integer
---@param region activity.Region
function Rules:rearm(rule, instance, region)
  for _, node in ipairs(region.nodes) do
    if self:is_counted(node) then
      Rules.leaves(rule:forall(), "delete", instance, { type = "Note", position = node.id })
    end
  end
end

---@param rule table
---@param instance integer
---@param region activity.Region
function Rules:interrupt(rule, instance, region)
  for _, place in ipairs(layout.inside(self.facts, region)) do
    Rules.leaves(rule:forall(), "delete", instance, place)
  end
  for _, node in ipairs(region.nodes) do
    if node.called then
      local each = rule:forall()
      local child = each:delete_child(instance, "calls", "Instance", "caller", node.id)
      empty(each:exists(), child, self.facts.depth - 1)
    end
  end
end

---Whether `repeats` bounds a node: it listens to the environment, and what it hears does not end its region.
---@param node activity.Node
---@return boolean
function Rules:is_counted(node)
  if not layout.listens(node) then return false end
  for _, edge in ipairs(node.outgoing) do
    if edge.guard == true and edge.interrupts and edge.interrupts[node] then return false end
  end
  for _, signal in ipairs(node.triggers) do
    if not self.facts.sent[signal] then return true end
  end
  return false
end

---The regions that a way interrupts, and those that it enters. Each is a list and a set.
---@param way activity.Way
---@return activity.Region[] interrupted
---@return activity.Region[] entered
local function regions_of(way)
  local interrupted, entered = {}, {}
  local function note(regions, region)
    if region and not regions[region] then
      regions[region], regions[#regions + 1] = true, region
    end
  end
  for _, effect in ipairs(way) do
    note(interrupted, effect.interrupts)
    local edge = effect.enters
    for _, region in ipairs(edge and edge.target.regions or {}) do
      if not region[edge.source] or edge.interrupts == region then note(entered, region) end
    end
  end
  return interrupted, entered
end

-- Inside a region that the same step interrupts, a leaf is not kept, and not added.
local WHEN_INTERRUPTED = { context = "delete", delete = "delete", forbid = "forbid" }

---@param rule table
---@param instance integer
---@param way activity.Way
function Rules:apply(rule, instance, way)
  local interrupted, entered = regions_of(way)
  local doomed = {}
  for _, region in ipairs(interrupted) do
    self:interrupt(rule, instance, region)
    for _, place in ipairs(layout.inside(self.facts, region)) do
      doomed[place.type .. place.position] = true
    end
  end
  for _, region in ipairs(entered) do
    self:rearm(rule, instance, region)
  end
  for _, effect in ipairs(way) do
    local role, place = effect.role, effect.place
    if place and doomed[place.type .. place.position] then role = WHEN_INTERRUPTED[role] end
    if place and role then Rules.leaves(rule, role, instance, place, effect.count) end
    if effect.signal then rule[role .. "_node"](rule, "Signal", { name = effect.signal }) end
    if effect.test then variables.require_true(rule, effect.test) end
  end
end

---Opens a rule for an element. Its ways share one label, so that a formula has one word for them all.
---@param element bpmnlua.Element
---@param text string The step in words.
---@param action? string Follows the element's name in the rule's.
---@return table
function Rules:new(element, text, action)
  local name = diagram.label(element) .. (action and " " .. action or "")
  local key = element.id .. " " .. name
  local rule = self.grammar:rule(name, { elements = { element.id }, label = self.labels[key] })
  self.steps[rule.name], self.labels[key] = text, self.labels[key] or rule.name
  return rule
end

---@param node activity.Node
---@param way activity.Way
---@param action? string
---@return string
local function word_step(node, way, action)
  local text = diagram.label(node) .. (action and " " .. action or "")
  for _, edge in ipairs(node.kind == "DecisionNode" and node.outgoing or {}) do
    for _, effect in ipairs(way) do
      if effect.role == "add" and effect.place.position == edge.id then return diagram.label(edge) end
    end
  end
  return text
end

---One rule for each way, in any instance of the node's activity.
---@param node activity.Node
---@param all activity.Way[]
---@param options? { action?: string, starts?: boolean, role?: string, more?: fun(rule: table, instance: integer) }
function Rules:fire(node, all, options)
  options = options or {}
  for _, way in ipairs(all) do
    local rule = self:new(node, word_step(node, way, options.action), options.action)
    local instance =
      rule[(options.role or "context") .. "_node"](rule, "Instance", { activity = node.activity.id })
    self:apply(rule, instance, way)
    if options.more then options.more(rule, instance) end
    if options.starts then table.insert(self.starts[node], rule.name) end
    rule:build()
  end
end

---Gives a new instance what it starts with.
---@param rule table
---@param instance integer
---@param activity activity.Activity
function Rules:populate(rule, instance, activity)
  for _, place in ipairs(self.facts.starts[activity]) do
    Rules.leaves(rule, "add", instance, place)
  end
end

---The ways in which an instance is found to have ended. One that still listens first takes its signals.
---@param activity activity.Activity
---@return activity.Way[]
function Rules:endings(activity)
  local listening = { type = "Note", position = activity.id }
  local quiet = { { role = "delete", place = listening } }
  for _, node in ipairs(self.facts.listeners[activity]) do
    for _, signal in ipairs(node.triggers) do
      for _, sent in ipairs(self.facts.sent[signal] or {}) do
        quiet[#quiet + 1] = { role = "forbid", signal = sent }
      end
    end
  end
  return #quiet == 1 and { {} } or { quiet, { { role = "forbid", place = listening } } }
end

---Makes a rule delete an instance that has no work left.
---@param rule table
---@param instance integer A node that the rule deletes.
---@param ending activity.Way One of `endings`.
function Rules:remove_idle(rule, instance, ending)
  rule:forbid_child(instance, "holds", "Token")
  rule:forbid_child(instance, "holds", "Item")
  rule:forall():delete_child(instance, "holds", "Note")
  self:apply(rule, instance, ending)
end

---@param context table
---@return activity.Rules
return function(context)
  local starts = {}
  for _, element in ipairs(context.model.elements) do
    if element.unsupported then
      local message = ("%s '%s' has %s, which is not supported"):format(
        element.kind,
        diagram.label(element),
        element.unsupported
      )
      require("bpmnlua.errors").raise { line = element.line, message = message }
    end
    starts[element] = layout.is_action(element) and {} or nil
  end
  local facts = layout.of(context.model, context.options.max_tokens)
  return setmetatable(
    { context = context, grammar = context.grammar, facts = facts, steps = {}, labels = {}, starts = starts },
    Rules
  )
end
