-- What is wrong with a state in which nothing can move. A node that waits for a token which is itself
-- stuck is only a symptom, so the findings are the waits that hang on no other, and the circles of waits.
local blocks = require "bpmnlua.templates.bpmn.findings.blocks"
local snapshot = require "bpmnlua.templates.bpmn.findings.snapshot"
local starvation = require "bpmnlua.templates.bpmn.findings.starvation"
local unreachable = require "bpmnlua.templates.bpmn.findings.unreachable"
local words = require "bpmnlua.templates.bpmn.findings.words"

---@class bpmnlua.BpmnWait
---@field node table
---@field instance bpmnlua.BpmnInstance the first one in which it waits
---@field holds table[] where its tokens are, and the activities around them
---@field missing? table[] the empty flows of a join
---@field hangs_on bpmnlua.BpmnWait[] directly or not; each is also a key

---@param node table
---@return boolean
local function is_join(node)
  return node.incoming[2] ~= nil and not blocks.merges(node)
end

---@param wait bpmnlua.BpmnWait
---@return table[]
local function empty_flows(wait)
  local filled, missing = {}, {}
  for _, token in ipairs(wait.instance.tokens) do
    filled[token.element] = true
  end
  for _, flow in ipairs(wait.node.incoming) do
    if not filled[flow] then missing[#missing + 1] = flow end
  end
  return missing
end

---@param seen bpmnlua.BpmnState
---@return bpmnlua.BpmnWait[]
local function list_waits(seen)
  local waits, wait_of = {}, {}
  local function add(node, place, instance)
    local wait = wait_of[node] or { node = node, instance = instance, holds = {}, hangs_on = {} }
    if not wait_of[node] then
      wait_of[node], waits[#waits + 1] = wait, wait
      wait.missing = is_join(node) and empty_flows(wait) or nil
    end
    table.insert(wait.holds, place)
    while instance.parent do
      table.insert(wait.holds, instance.element)
      instance = instance.parent
    end
  end
  for _, instance in ipairs(seen.instances) do
    for _, token in ipairs(instance.tokens) do
      add(token.element.target or token.element, token.element, instance)
    end
    local idle = not (instance.tokens[1] or instance.children[1] or instance.terminated)
    if idle and instance.parent then add(instance.element, instance.element, instance.parent) end
  end
  return waits
end

---@param wait bpmnlua.BpmnWait
---@param other bpmnlua.BpmnWait
local function hang(wait, other)
  if wait.hangs_on[other] then return end
  wait.hangs_on[other], wait.hangs_on[#wait.hangs_on + 1] = true, other
end

---@param waits bpmnlua.BpmnWait[]
---@param paths bpmnlua.BpmnPaths
local function link_waits(waits, paths)
  for _, wait in ipairs(waits) do
    local needs, scope = wait.missing or paths:needs(wait.node), wait.missing and wait.node.scope
    local upstream = paths:upstream(needs, { [wait.node] = true }, scope)
    for _, other in ipairs(waits) do
      for _, place in ipairs(other ~= wait and other.holds or {}) do
        if upstream[place] then hang(wait, other) end
      end
    end
  end
  for _, wait in ipairs(waits) do
    for _, other in ipairs(wait.hangs_on) do
      for _, further in ipairs(other.hangs_on) do
        hang(wait, further)
      end
    end
  end
end

---@param flow table
---@return string
local function word_source(flow)
  return words.short(flow.source)
end

---Such as `waits for a token from "Pay"`.
---@param wait bpmnlua.BpmnWait
---@param paths bpmnlua.BpmnPaths
---@return string
local function word_wait(wait, paths)
  local missing = wait.missing or {}
  local conjunction = wait.node.kind == "parallelGateway" and "and" or "or"
  local awaited = missing[1] and "a token from " .. words.list(missing, word_source, conjunction)
    or paths:word_awaited(wait.node)
  return words.full(wait.node) .. (awaited and " waits for " .. awaited or " cannot go on")
end

---@param case bpmnlua.BpmnCase
---@param wait bpmnlua.BpmnWait
---@param stuck table<table, boolean> nodes
---@return bpmnlua.BpmnCause?
local function find_cause(case, wait, stuck)
  if not (wait.missing or case.paths:word_awaited(wait.node)) then
    return unreachable(wait.node, case.paths, "it")
  end
  if not wait.missing then return starvation.of_receiver(case, wait.node, stuck) end
  for _, flow in ipairs(wait.missing) do
    if case.story.left[flow.id] then
      local text =
        "That token is in another instance of %s, and a gateway only joins the tokens of one instance."
      return { text = text:format(words.full(wait.node.scope)) }
    end
  end
  return starvation.of_join(case, wait.node, wait.missing, stuck)
end

---@param case bpmnlua.BpmnCase
---@param circle bpmnlua.BpmnWait[] waits that each hang on all the others; or a single one
---@param findings bpmnlua.BpmnFinding[]
local function add_findings(case, circle, findings)
  local stuck, nodes, before = {}, {}, #findings
  for index, wait in ipairs(circle) do
    stuck[wait.node], nodes[index] = true, wait.node
  end
  for _, wait in ipairs(circle) do
    local cause = find_cause(case, wait, stuck)
    if not circle[2] or cause and cause.advice then
      local text = ("Deadlock: %s."):format(word_wait(wait, case.paths))
      findings[#findings + 1] = { text = text, elements = { wait.node }, cause = cause }
    end
  end
  if #findings > before then return end
  local text = ("Deadlock: %s."):format(words.list(circle, function(wait)
    return word_wait(wait, case.paths)
  end, "while"))
  local cause = {
    text = "What each waits for can only come once another of them has gone on.",
    advice = "Let one of them send, or go on, before it waits.",
  }
  findings[#findings + 1] = { text = text, elements = nodes, cause = cause }
end

---Plain blocks with the same fault as one in the run, which would otherwise show one check at a time.
---@param findings bpmnlua.BpmnFinding[]
---@param model table
local function add_other_blocks(findings, model)
  local reported = {}
  for _, finding in ipairs(findings) do
    reported[finding.elements[1]] = true
  end
  for _, block in ipairs(blocks.list(model)) do
    local split, join = block.split, block.merge
    if blocks.manner(split) ~= "all" and join.kind == "parallelGateway" and not reported[join] then
      local text =
        "A run can also get stuck at %s, which waits for all branches of %s although that need not start them all."
      local cause = {
        text = text:format(words.full(join), words.full(split)),
        elements = { join, split },
        advice = blocks.advise_merge(split, join),
      }
      findings[#findings + 1] = { cause = cause }
    end
  end
end

---@param case bpmnlua.BpmnCase
---@param state table the last of the run
---@return bpmnlua.BpmnFinding[]
return function(case, state)
  local waits, findings, done = list_waits(snapshot.read(state, case.system)), {}, {}
  link_waits(waits, case.paths)
  for _, wait in ipairs(waits) do
    local circle, is_root = { wait }, not done[wait]
    for _, other in ipairs(wait.hangs_on) do
      is_root = is_root and other.hangs_on[wait] ~= nil
      if other ~= wait then circle[#circle + 1] = other end
    end
    for _, member in ipairs(is_root and circle or {}) do
      done[member] = true
    end
    if is_root then add_findings(case, circle, findings) end
  end
  add_other_blocks(findings, case.system.model)
  return findings
end
