-- Why one node fires twice in an instance, which is what breaks safeness and proper completion.
-- The two tokens are followed back to the merge where their ways meet, and to the fork where they part.
local blocks = require "bpmnlua.templates.bpmn.findings.blocks"
local tell = require "bpmnlua.templates.bpmn.findings.story"
local words = require "bpmnlua.templates.bpmn.findings.words"

local doubling = {}

---@param firing bpmnlua.BpmnFiring
---@return bpmnlua.BpmnToken[] inputs those that came from within its scope
local function arrivals(firing)
  local found = {}
  for _, token in ipairs(firing.inputs) do
    if token.maker and token.at.scope == firing.node.scope then found[#found + 1] = token end
  end
  return found
end

---@param firing bpmnlua.BpmnFiring
---@return bpmnlua.BpmnFiring[] ancestors itself too; each is also a key
local function ancestry(firing)
  local found = { firing, [firing] = true }
  for _, later in ipairs(found) do
    for _, token in ipairs(arrivals(later)) do
      if not found[token.maker] then
        found[token.maker], found[#found + 1] = true, token.maker
      end
    end
  end
  return found
end

---@param one bpmnlua.BpmnFiring
---@param other bpmnlua.BpmnFiring
---@return bpmnlua.BpmnFiring? fork the latest firing from which both descend
local function find_fork(one, other)
  local common, fork = ancestry(other), nil
  for _, firing in ipairs(ancestry(one)) do
    if common[firing] and not (fork and fork.step >= firing.step) then fork = firing end
  end
  return fork
end

---Goes back from two firings of one node for as long as their tokens came the same way.
---@param one bpmnlua.BpmnFiring
---@param other bpmnlua.BpmnFiring
---@return bpmnlua.BpmnFiring one
---@return bpmnlua.BpmnFiring other
local function find_merge(one, other)
  while true do
    local first, second = arrivals(one)[1], arrivals(other)[1]
    if not (first and second and first.position == second.position) then return one, other end
    if first.maker.node ~= second.maker.node or first.maker == second.maker then return one, other end
    one, other = first.maker, second.maker
  end
end

---@param split table
---@param merge table
---@return bpmnlua.BpmnCause
local function unjoined(split, merge)
  local how = blocks.manner(split) == "all" and "starts parallel branches"
    or "can start several branches at once"
  if split.category ~= "gateway" then
    how = ("has several outgoing flows, which %s be taken together"):format(
      blocks.manner(split) == "all" and "will" or "can"
    )
  end
  local meeting = blocks.merges(merge) and "which lets each of them through instead of waiting for them"
    or "which fires before all of them have arrived, and then again"
  if merge.kind == "inclusiveGateway" then
    meeting = meeting .. ": it does not wait for a token that could also reach a flow that already has one"
  end
  local text =
    words.sentence("%s %s. They meet at %s, %s.", words.full(split), how, words.full(merge), meeting)
  local advice = blocks.merges(merge) and blocks.advise_join(split, merge) or nil
  if merge.kind == "endEvent" then
    text =
      words.sentence("%s %s, and nothing joins them before %s.", words.full(split), how, words.short(merge))
  end
  return { text = text, elements = { merge, split }, advice = advice }
end

---@param boundary table
---@param merge table
---@return bpmnlua.BpmnCause
local function beside_activity(boundary, merge)
  local event, activity = words.short(boundary), words.short(boundary.attached_to)
  local text = "%s does not interrupt, so its path runs beside that of %s, and both lead to %s."
  local advice =
    "Give the path from %s an end event of its own. If %s should stop instead, make the event interrupting."
  return {
    text = words.sentence(text, words.full(boundary), activity, words.full(merge)),
    elements = { merge, boundary },
    advice = advice:format(event, activity),
  }
end

---@param fork table
---@return bpmnlua.BpmnCause
local function repeated(fork)
  if fork.attached_to and not fork.interrupting then
    local text = "%s does not interrupt and can fire more than once, and each time it starts its path anew."
    return {
      text = words.sentence(text, words.full(fork)),
      elements = { fork },
      advice = "If that is meant, move the path into a non-interrupting event subprocess, "
        .. "where each occurrence has an instance of its own.",
    }
  end
  local text = "%s lies in a loop, and in each round starts a branch that the loop does not wait for."
  local advice =
    "Join that branch again before the loop repeats. If %s is meant to decide between repeating and going on, %s."
  local change = blocks.advise_choice(fork, "it")
  return {
    text = words.sentence(text, words.full(fork)),
    elements = { fork },
    advice = advice:format(words.short(fork), change),
  }
end

---@param one bpmnlua.BpmnFiring
---@param other bpmnlua.BpmnFiring
---@return bpmnlua.BpmnCause
local function without_fork(one, other)
  local first, second = arrivals(one)[1], arrivals(other)[1]
  if not (first and second and first.at.source and second.at.source and first.at ~= second.at) then
    return {}
  end
  local text = words.sentence(
    "tokens from both %s and %s pass %s.",
    words.short(first.at.source),
    words.short(second.at.source),
    words.full(one.node)
  )
  return { text = text, elements = { one.node } }
end

---Why the last of these firings of one node was not its only one in the instance.
---@param firings bpmnlua.BpmnFiring[]
---@return bpmnlua.BpmnCause
local function find_cause(firings)
  local last = firings[#firings]
  for index = #firings - 1, 1, -1 do
    local fork = find_fork(firings[index], last)
    if fork then
      local one, other = find_merge(firings[index], last)
      local beside = fork.node.attached_to and not fork.node.interrupting
      if not (beside or fork.node.outgoing[2]) then return without_fork(one, other) end
      if fork.step >= math.min(one.step, other.step) then return repeated(fork.node) end
      return beside and beside_activity(fork.node, one.node) or unjoined(fork.node, one.node)
    end
  end
  return firings[2] and without_fork(find_merge(firings[#firings - 1], last)) or {}
end

---The position at which one instance has two leaves of a type.
---@param state table
---@param type string
---@return string?
local function doubled_position(state, type)
  local least
  for _, instance in ipairs(state.nodes) do
    local seen = {}
    for _, edge in ipairs(instance.edges) do
      local position = edge.target.type:find(type) and edge.target.attributes.position
      if position and seen[position] and not (least and least < position) then least = position end
      seen[position or false] = true
    end
  end
  return least
end

---Plain blocks with the same fault as the one in the run, which would otherwise show one check at a time.
---@param findings bpmnlua.BpmnFinding[]
---@param model table
local function add_other_blocks(findings, model)
  local reported = findings[1].cause.elements or {}
  for _, block in ipairs(blocks.list(model)) do
    local split, merge = block.split, block.merge
    local several = blocks.manner(split) ~= "one" and not (split.default and #split.outgoing == 2)
    if
      several
      and blocks.merges(merge)
      and merge.kind ~= "endEvent"
      and merge.outgoing[1]
      and merge ~= reported[1]
    then
      findings[#findings + 1] =
        { text = "The model has such a fault elsewhere too.", cause = unjoined(split, merge) }
    end
  end
end

---@param result table
---@param system bpmnlua.System
---@return bpmnlua.BpmnFinding[]
function doubling.safeness(result, system)
  local state = result.states[#result.states]
  local position = doubled_position(state, "^FlowToken$") or doubled_position(state, "Token$")
  local place = position and system.vocabulary:locate(position)
  if not place then return {} end
  local makers = {}
  for index, token in ipairs(tell(result, system).left[position] or {}) do
    makers[index] = token.maker
  end
  local text = ("Two tokens can be %s %s"):format(place.source and "on" or "at", words.full(place))
  local next = place.target or place
  text = text .. (next.category == "activity" and (", so %s can run twice."):format(words.short(next)) or ".")
  local findings = { { text = text, elements = { place }, cause = find_cause(makers) } }
  add_other_blocks(findings, system.model)
  return findings
end

---@param result table
---@param system bpmnlua.System
---@return bpmnlua.BpmnFinding[]
function doubling.proper_completion(result, system)
  local position = doubled_position(result.states[#result.states], "^Ended$")
  local event = system.model.by_id[position or result.elements[1] or false]
  if not event then return {} end
  local firings = {}
  for _, firing in ipairs(tell(result, system):firings_of(event)) do
    local input = arrivals(firing)[1]
    if input and input.at ~= event or not event.incoming[1] then firings[#firings + 1] = firing end
  end
  local text =
    words.sentence("%s can be reached twice in one %s.", words.full(event), position and "instance" or "run")
  return { { text = text, elements = { event }, cause = find_cause(firings) } }
end

return doubling
