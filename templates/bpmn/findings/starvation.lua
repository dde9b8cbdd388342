-- Why a token, a message or a signal that is waited for no longer comes, and what to change.
local blocks = require "bpmnlua.templates.bpmn.findings.blocks"
local turns = require "bpmnlua.templates.bpmn.findings.turns"
local unreachable = require "bpmnlua.templates.bpmn.findings.unreachable"
local words = require "bpmnlua.templates.bpmn.findings.words"

local starvation = {}

local SIGNAL_ADVICE = "Make sure that the catcher waits before the signal is thrown. "
  .. "Between pools, use a message instead, which is kept until it is received."

---@param case bpmnlua.BpmnCase
---@param upstream table[]
---@return bpmnlua.BpmnCause?
local function never_reached(case, upstream)
  for _, element in ipairs(upstream) do
    local cause = unreachable(element, case.paths)
    if cause then return cause end
  end
end

---Whether the only way to what a node waits for leads through the node itself.
---@param case bpmnlua.BpmnCase
---@param node table
---@param upstream table[] of what it waits for
---@param barriers table<table, any> the nodes that are stuck
---@return boolean
local function waits_for_itself(case, node, upstream, barriers)
  for _, element in ipairs(upstream) do
    if element.category and case.paths:is_entry(element) then return false end
  end
  return not next(barriers, next(barriers)) and case.paths:feeds(node, upstream)
end

---@param turn bpmnlua.BpmnTurn
---@param join table
---@return string?
local function advise_on_join(turn, join)
  local name = words.short(join)
  if join.activation_count then
    return ("%s needs %d tokens: let that many branches always reach it, or lower its condition."):format(
      words.sentence("%s", name),
      join.activation_count
    )
  end
  if join.kind ~= "parallelGateway" then return nil end
  if turn.kind == "choice" then return blocks.advise_merge(turn.node, join) end
  if turn.kind == "start" then
    return (
      "Start events are alternatives. Merge their paths with an exclusive gateway before %s; "
      .. "or, if all should run, use one start event and a parallel split."
    ):format(name)
  end
  if not turn.node.attached_to then return nil end
  if not turn.node.interrupting then
    return (
      "The event need not occur. Give its path an end event of its own, "
      .. "or change %s to an inclusive gateway."
    ):format(name)
  end
  return (
    "%s and its boundary event are alternatives. Merge their paths with an exclusive gateway before %s, "
    .. "or change %s to an inclusive gateway."
  ):format(words.sentence("%s", words.short(turn.node.attached_to)), name, name)
end

---@param case bpmnlua.BpmnCase
---@param join table
---@param missing table[] its empty flows
---@param barriers table<table, any> the nodes that are stuck
---@return bpmnlua.BpmnCause?
function starvation.of_join(case, join, missing, barriers)
  local upstream = case.paths:upstream(missing, barriers, join.scope)
  local turn, firing = turns.last(case, upstream)
  if firing and firing.node == join then
    return { text = "It has fired before: more tokens arrive by some of its flows than by others." }
  elseif turn then
    local text = ("In this run %s, and after that no such token can come."):format(turn.clause)
    return { text = text, elements = { turn.node }, advice = advise_on_join(turn, join) }
  elseif firing then
    return nil
  end
  local cause = never_reached(case, upstream)
  if cause or not waits_for_itself(case, join, upstream, barriers) then return cause end
  return {
    text = "That token can only come after the gateway itself has fired.",
    advice = "Merge the flow that loops back with an exclusive gateway, not with a parallel one.",
  }
end

---A thrower whose last signal did not move the node.
---@param case bpmnlua.BpmnCase
---@param node table
---@param throwers table[]
---@return table?
local function missed_throw(case, node, throwers)
  local caught = {}
  for _, token in ipairs(case.story.taken) do
    if (token.at.target == node or token.at == node) and token.taker then caught[token.taker.step] = true end
  end
  for _, thrower in ipairs(node.parallel_multiple and {} or throwers) do
    local last = table.remove(case.story:firings_of(thrower))
    if last and last.action and not caught[last.step] then return thrower end
  end
end

---@param firing bpmnlua.BpmnFiring
---@param wiring bpmn.Wiring
---@return boolean
local function sends(firing, wiring)
  local node, action = firing.node, firing.action
  if node.category ~= "activity" then
    return action ~= nil and firing.inputs[1] ~= nil and firing.inputs[1].at ~= node
  end
  return action == "run" or action == (wiring:sends_first(node) and "start" or "end")
end

---The first of the message flows on which a message was sent but did not arrive.
---@param case bpmnlua.BpmnCase
---@param messages table[]
---@return table?
local function dropped_on(case, messages)
  for _, flow in ipairs(messages) do
    for _, firing in ipairs(case.story:firings_of(flow.source)) do
      local arrived = not sends(firing, case.paths.wiring)
      for _, token in ipairs(firing.outputs) do
        arrived = arrived or token.at == flow
      end
      if not arrived then return flow end
    end
  end
end

---@param case bpmnlua.BpmnCase
---@param node table
---@return bpmnlua.BpmnCause?
local function lost_on_the_way(case, node)
  local messages, throwers = case.paths:awaited(node)
  local thrower, flow, options =
    missed_throw(case, node, throwers), dropped_on(case, messages), case.system.options
  if thrower then
    return {
      text = words.sentence(
        "%s throws the signal before %s is waiting, and a signal is not kept.",
        words.full(thrower),
        words.short(node)
      ),
      elements = { thrower },
      advice = SIGNAL_ADVICE,
    }
  elseif flow and options.messages == "ready" then
    return {
      text = words.sentence(
        "%s sends it before %s is waiting, and then it is dropped (messages = ready).",
        words.full(flow.source),
        words.short(node)
      ),
      elements = { flow.source },
      advice = "Make sure that the receiver waits before the message is sent.",
    }
  end
  return flow
    and {
      text = ("One was dropped, because the message flow already held %d (message_capacity)."):format(
        options.message_capacity
      ),
      elements = { flow },
      advice = "If more can be under way at once, check again with a larger message_capacity.",
    }
end

---@param turn bpmnlua.BpmnTurn
---@param node table
---@return bpmnlua.BpmnCause
local function not_always_sent(turn, node)
  local escape = node.kind == "eventBasedGateway"
      and "add a timer, or an event for what is sent instead, to %s"
    or node.category == "activity" and "give %s a way out, such as an interrupting timer boundary event"
    or "put an event-based gateway before %s, with a timer or an event for what is sent instead"
  return {
    text = ("That is not always sent: in this run %s, and after that it cannot come."):format(turn.clause),
    elements = { turn.node },
    advice = turn.kind == "signal" and SIGNAL_ADVICE
      or ("Send it in that case too, or " .. escape .. "."):format(words.short(node)),
  }
end

---Whether a step sent, or took, what the node waits for.
---@param case bpmnlua.BpmnCase
---@param firing bpmnlua.BpmnFiring
---@param needs table[]
---@return boolean
local function is_delivery(case, firing, needs)
  for _, need in ipairs(needs) do
    if (need.source or need) == firing.node and sends(firing, case.paths.wiring) then return true end
    for _, token in ipairs(firing.inputs) do
      if token.at == need and need.source then return true end
    end
  end
  return false
end

---@param case bpmnlua.BpmnCase
---@param node table one that waits for a message or a signal
---@param barriers table<table, any> the nodes that are stuck
---@return bpmnlua.BpmnCause?
function starvation.of_receiver(case, node, barriers)
  local lost, needs = lost_on_the_way(case, node), case.paths:needs(node)
  local upstream = case.paths:upstream(needs, barriers)
  if lost or turns.is_open(case, upstream) then return lost end
  local turn, firing = turns.last(case, upstream)
  if firing and is_delivery(case, firing, needs) then
    return { text = "All that were sent have been taken already: it is awaited more often than it is sent." }
  elseif firing then
    return turn and not_always_sent(turn, node)
  elseif waits_for_itself(case, node, upstream, barriers) then
    return {
      text = "That is only sent after it has gone on itself.",
      advice = "Move the sender ahead of it, or onto a parallel branch.",
    }
  end
  return never_reached(case, upstream)
end

return starvation
