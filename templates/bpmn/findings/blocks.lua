-- Blocks: a split whose branches all end in one merge, which nothing else enters. Only within a
-- block is it certain which kind of gateway mends a mismatch.
local words = require "bpmnlua.templates.bpmn.findings.words"

local blocks = {}

---Follows a branch up to the merge, and notes its nodes in `owner`.
---@param first table the flow that leaves the split
---@param merge table
---@param owner table<table, table> the first flow of the branch that each node lies on
---@return table? arrival its only flow into the merge; nil if it has none or several, ends, or meets another branch
local function follow(first, merge, owner)
  local pending, arrival = { first }, nil
  local function enter(node)
    if owner[node] then return owner[node] == first end
    owner[node] = first
    table.move(node.outgoing, 1, #node.outgoing, #pending + 1, pending)
    for _, boundary in ipairs(node.boundaries) do
      if not boundary.handlers[1] and not (boundary.interrupting and enter(boundary)) then return false end
    end
    return node.outgoing[1] ~= nil and node.kind ~= "endEvent" and node ~= first.source
  end
  for _, flow in ipairs(pending) do
    if flow.target == merge then
      if arrival then return nil end
      arrival = flow
    elseif not enter(flow.target) then
      return nil
    end
  end
  return arrival
end

---@param split table
---@param merge table
---@return boolean
function blocks.is_block(split, merge)
  if split == merge or #split.outgoing < 2 or #split.outgoing ~= #merge.incoming then return false end
  local owner = {}
  for _, flow in ipairs(split.outgoing) do
    if not follow(flow, merge, owner) then return false end
  end
  for node in pairs(owner) do
    for _, flow in ipairs(node.incoming) do
      if flow.source ~= split and not owner[flow.source] then return false end
    end
  end
  return true
end

---How a node shares its token among its outgoing flows.
---@param node table
---@return "all"|"one"|"some"
function blocks.manner(node)
  if node.kind == "exclusiveGateway" or (node.kind == "eventBasedGateway" and not node.parallel) then
    return "one"
  end
  if node.kind == "inclusiveGateway" or node.kind == "complexGateway" then return "some" end
  for _, flow in ipairs(node.category == "activity" and node.outgoing or {}) do
    if flow.conditional then return "some" end
  end
  return "all"
end

---Whether a node lets each token pass by itself.
---@param node table
---@return boolean
function blocks.merges(node)
  return node.category ~= "gateway" or node.kind == "exclusiveGateway" or node.kind == "eventBasedGateway"
end

---How to turn a fork into a choice.
---@param split table
---@param name string
---@return string
function blocks.advise_choice(split, name)
  return (
    split.category == "gateway" and "change %s to an exclusive gateway" or "put an exclusive gateway after %s"
  ):format(name)
end

---What to do about branches that run together and then meet without a join.
---@param split table
---@param merge table
---@return string
function blocks.advise_join(split, merge)
  local kind = blocks.manner(split) == "all" and "a parallel" or "an inclusive"
  local join =
    "join the branches before %s: with a parallel gateway if they always all arrive, otherwise with an inclusive one."
  if blocks.is_block(split, merge) then
    local replace = merge.kind == "exclusiveGateway" and #merge.outgoing == 1
    join = replace and "change %s to %s gateway, which waits for the branches."
      or "join the flows into %s with %s gateway."
  end
  if merge.kind == "endEvent" then join = "give each branch an end event of its own, or " .. join end
  local choice = blocks.advise_choice(split, words.short(split))
  return words.sentence(join, words.short(merge), kind)
    .. (" If only one branch should run, %s instead."):format(choice)
end

---What to do about a parallel join that waits for a branch which a choice can leave out.
---@param split table
---@param join table
---@return string
function blocks.advise_merge(split, join)
  if not blocks.is_block(split, join) then
    return (
      "Let every way out of %s lead on to %s, merging the alternatives with an exclusive gateway before it; "
      .. "or change %s to an inclusive gateway, which waits only for what can still arrive."
    ):format(words.short(split), words.short(join), words.short(join))
  end
  local kind = blocks.manner(split) == "one" and "an exclusive" or "an inclusive"
  local merge = #join.outgoing > 1 and "Merge the flows into %s with %s gateway first."
    or "Change %s to %s gateway."
  local advice = merge:format(words.short(join), kind)
  if split.category ~= "gateway" or split.kind == "eventBasedGateway" then return advice end
  return ("%s If all branches should run, change %s to a parallel gateway instead."):format(
    advice,
    words.short(split)
  )
end

---The node in which all branches of a split end, if each is a row of single nodes and such blocks.
---@param split table
---@param known table<table, table|false>
---@return table|false
local function closing(split, known)
  if known[split] ~= nil then return known[split] end
  known[split] = false
  local merge
  for _, flow in ipairs(split.outgoing) do
    local node = flow.target
    while #node.incoming == 1 do
      local last = #node.outgoing > 1 and closing(node, known) or node
      if #last.outgoing ~= 1 or last.boundaries[1] or node.boundaries[1] or last.kind == "endEvent" then
        return false
      end
      node = last.outgoing[1].target
      if node == split then return false end
    end
    if merge and merge ~= node then return false end
    merge = node
  end
  known[split] = merge ~= split and #merge.incoming == #split.outgoing and merge
  return known[split]
end

---All plain blocks of a model, in its order.
---@param model table
---@return { split: table, merge: table }[]
function blocks.list(model)
  local found, known = {}, {}
  for _, node in ipairs(model.nodes) do
    local merge = #node.outgoing > 1 and node.kind ~= "endEvent" and closing(node, known)
    if merge then found[#found + 1] = { split = node, merge = merge } end
  end
  return found
end

return blocks
