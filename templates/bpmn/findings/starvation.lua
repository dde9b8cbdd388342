-- Why something that is waited for no longer comes. The run is searched for the last token that could
-- still have led there: whatever took that token is to blame.
local blocks = require "bpmnlua.templates.bpmn.findings.blocks"
local unreachable = require "bpmnlua.templates.bpmn.findings.unreachable"
local words = require "bpmnlua.templates.bpmn.findings.words"

local starvation = {}

---@class bpmnlua.BpmnCase One run under study.
---@field system bpmnlua.System
---@field paths bpmnlua.BpmnPaths
---@field story bpmnlua.BpmnStory

---@class bpmnlua.BpmnTurn The step after which a goal was out of reach.
---@field node table
---@field kind "choice"|"interrupt"|"start"|"removal"
---@field clause string

---@param firing bpmnlua.BpmnFiring
---@return table[]
local function flows_of(firing)
  local flows = {}
  for _, token in ipairs(firing.outputs) do
    if token.at.kind == "sequenceFlow" then flows[#flows + 1] = token.at end
  end
  return flows
end

---@param token bpmnlua.BpmnToken
---@return bpmnlua.BpmnTurn?
local function turn_of(token)
  local node, at = token.taker.node, token.at
  local name, flows = words.full(node), flows_of(token.taker)
  if node.attached_to and node.interrupting then
    return { node = node, kind = "interrupt", clause = ("%s interrupts %s"):format(name, words.short(node.attached_to)) }
  elseif token.removed and at.scope then
    return { node = node, kind = "removal", clause = ("%s cuts that way short"):format(name) }
  elseif at.kind == "process" and node.category then
    return { node = node, kind = "start", clause = ("%s starts at %s"):format(words.full(at), name) }
  elseif at.target and at.target ~= node and at.target.kind == "eventBasedGateway" then
    return { node = at.target, kind = "choice", clause = ("%s comes first at %s"):format(name, words.full(at.target)) }
  elseif flows[1] and #flows < #node.outgoing then
    local only = blocks.manner(node) == "one" and "" or "only "
    return { node = node, kind = "choice", clause = ("%s goes %s%s"):format(name, only, words.list(flows, words.way)) }
  end
end

---@param case bpmnlua.BpmnCase
---@param upstream table<table, boolean>
---@return bpmnlua.BpmnTurn? turn
---@return bpmnlua.BpmnToken? token the last one that was upstream
function starvation.last_chance(case, upstream)
  for index = #case.story.taken, 1, -1 do
    local token = case.story.taken[index]
    if upstream[token.at] and token.taker then
      for _, output in ipairs(token.taker.outputs) do
        if upstream[output.at] then return nil, token end
      end
      return turn_of(token), token
    end
  end
end

---@param case bpmnlua.BpmnCase
---@param upstream table[]
---@return bpmnlua.BpmnCause?
local function never_reached(case, upstream)
  for _, element in ipairs(upstream) do
    local cause = unreachable(element, case.paths)
    if cause then return cause end
  end
end

---@param turn bpmnlua.BpmnTurn
---@param join table
---@return string?
local function advise_on_join(turn, join)
  local name = words.short(join)
  if join.kind ~= "parallelGateway" then return nil end
  if turn.kind == "choice" then return blocks.advise_merge(turn.node, join) end
  if turn.kind == "start" then
    return ("Start events are alternatives. Merge their paths with an exclusive gateway before %s; "
      .. "or, if all should run, use one start event and a parallel split."):format(name)
  end
  if turn.kind ~= "interrupt" then return nil end
  return ("%s and its boundary event are alternatives. Merge their paths with an exclusive gateway before %s, "
    .. "or make %s an inclusive gateway."):format(words.sentence("%s", words.short(turn.node.attached_to)), name, name)
end

---@param case bpmnlua.BpmnCase
---@param join table
---@param missing table[] its empty flows
---@param barriers table<table, any> the nodes that are stuck
---@return bpmnlua.BpmnCause?
function starvation.of_join(case, join, missing, barriers)
  local upstream, barred = case.paths:upstream(missing, barriers)
  local turn, token = starvation.last_chance(case, upstream)
  if turn then
    local text = ("In this run %s, and after that no such token can come."):format(turn.clause)
    return { text = text, elements = { turn.node }, advice = advise_on_join(turn, join) }
  elseif token and token.taker.node == join then
    return { text = "It has fired before: more tokens arrive by some of its flows than by others." }
  elseif token or not barred then
    return not token and never_reached(case, upstream) or nil
  end
  if not select(2, case.paths:upstream(missing, { [join] = true })) or next(barriers, next(barriers)) then return nil end
  return {
    text = "That token can only come after the gateway itself has fired.",
    advice = ("A flow that loops back must enter by an exclusive gateway: merge it that way, before or in place of %s."):format(words.short(join)),
  }
end

---Whether the node was reached only after a throw, which it therefore missed.
---@param case bpmnlua.BpmnCase
---@param node table
---@param throwers table[]
---@return table? thrower
local function missed_throw(case, node, throwers)
  local caught = {}
  for _, token in ipairs(case.story.taken) do
    if token.at.target == node and token.taker then caught[token.taker.step] = true end
  end
  for _, thrower in ipairs(throwers) do
    local last = table.remove(case.story:firings_of(thrower))
    if last and not caught[last.step] then return thrower end
  end
end

---@param case bpmnlua.BpmnCase
---@param node table
---@param messages table[]
---@return bpmnlua.BpmnCause?
local function lost_message(case, node, messages)
  local flow, sent, arrived = nil, 0, 0
  for _, candidate in ipairs(messages) do
    for _, firing in ipairs(case.story:firings_of(candidate.source)) do
      flow, sent = candidate, sent + ((flows_of(firing)[1] or not firing.outputs[1] or candidate.source.category == "event") and 1 or 0)
    end
  end
  for _, token in ipairs(case.story.taken) do
    arrived = arrived + (token.at == flow and 1 or 0)
  end
  if not flow or messages[2] then return nil end
  local options, sender = case.system.options, words.short(flow.source)
  if arrived >= sent then
    return { text = ("Each message that %s sent has been used up: it is awaited more often than it is sent."):format(sender), elements = { flow.source } }
  elseif options.messages == "ready" or case.system.semantics == "paper" then
    return {
      text = words.sentence("%s sent it before %s was waiting, and such a message is dropped.", sender, words.short(node)),
      elements = { flow.source },
      advice = "Make sure that the receiver waits before the message is sent.",
    }
  end
  return {
    text = ("A message from %s was dropped, because %d were waiting already (message_capacity)."):format(sender, options.message_capacity),
    elements = { flow.source },
    advice = "If that many can be under way, check again with a larger --set message_capacity.",
  }
end

---@param case bpmnlua.BpmnCase
---@param node table one that waits for a message or a signal
---@param barriers table<table, any> the nodes that are stuck
---@return bpmnlua.BpmnCause?
function starvation.of_receiver(case, node, barriers)
  local messages, throwers = case.paths:awaited(node)
  local thrower = missed_throw(case, node, throwers)
  if thrower then
    return {
      text = words.sentence("%s throws the signal before %s is waiting, and a signal is not kept.", words.full(thrower), words.short(node)),
      elements = { thrower },
      advice = "Make sure that the catcher waits before the signal is thrown. Between pools use a message, which is kept until it is received.",
    }
  end
  local upstream = case.paths:upstream(table.move(throwers, 1, #throwers, #messages + 1, { table.unpack(messages) }), barriers)
  local turn, token = starvation.last_chance(case, upstream)
  if not token then return never_reached(case, upstream) end
  if not turn then return lost_message(case, node, messages) end
  local escape = node.kind == "eventBasedGateway" and "add a timer, or an event for what is sent instead, to %s"
    or node.category == "activity" and "give %s a way out, such as an interrupting timer boundary event"
    or "put an event-based gateway before %s, with a timer or an event for what is sent instead"
  return {
    text = ("That is not always sent: in this run %s, and after that it cannot come."):format(turn.clause),
    elements = { turn.node },
    advice = ("Send it on that path too, or " .. escape .. "."):format(words.short(node)),
  }
end

return starvation
