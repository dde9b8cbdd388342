-- The bound on live instances, for a trigger that is missed when there is no room.
-- An instance that has ended is not live, although the step that removes it may still be to come.
local room = {}

---@param level bpmn.Rule
---@param most integer
---@param with_tokens integer? How many of them hold a token, the others a child; nothing if they may be empty.
---@param sibling fun(level: bpmn.Rule, role: bpmn.Role): bpmn.Instance
local function forbid_full(level, most, with_tokens, sibling)
  local live = {}
  for index = 1, most do
    local instance = sibling(level, "forbid")
    live[index] = instance.node
    if with_tokens and index <= with_tokens then
      instance:leaf("forbid", "Token")
    elseif with_tokens then
      instance:child "forbid"
    end
  end
  level:distinct("forbid", live)
end

---@param rule bpmn.Rule
---@param sweep boolean Whether to remove the instances that have ended, instead of counting them.
---@param sibling fun(level: bpmn.Rule, role: bpmn.Role): bpmn.Instance Adds one instance of the kind to a level.
---@param most? integer By default, the option `instances`.
---@return bpmn.Rule level It applies if fewer than `most` instances are live.
function room.find(rule, sweep, sibling, most)
  local level = rule:forall()
  most = most or rule.rules.options.instances
  if not sweep then
    forbid_full(level, most, nil, sibling)
    return level
  end
  for with_tokens = 0, most do
    forbid_full(level, most, with_tokens, sibling)
  end
  local ended = sibling(rule:forall(), "delete")
  ended:idle()
  ended:drop "Mark"
  return level
end

return room
